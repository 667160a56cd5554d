using System.Numerics.Tensors;

namespace GhcLink.Hosting;

/// <summary>A route with its sockets open.</summary>
internal sealed record OpenRoute(Route Route, RadioInput Input, LiveChannel Channel, RadioOutput Output);

/// <summary>
/// The downlink or the uplink. Its senders are read in step, and each receiver gets the sum of the routes that reach
/// it, so a downlink is copied and uplinks are added.
/// </summary>
internal sealed class BrokerDirection
{
    public const int BlockSamples = 8192;

    private readonly RadioInput[] inputs;
    private readonly Receiver[] receivers;

    public BrokerDirection(string name, OpenRoute[] routes)
    {
        (Name, Routes) = (name, routes);
        inputs = [.. routes.Select(route => route.Input).Distinct()];
        receivers = [.. routes.GroupBy(route => route.Output).Select(group => new Receiver([.. group]))];
        if (inputs.Length > 1)
        {
            Array.ForEach(inputs, input => input.Antennas.AskAhead());
        }
    }

    public string Name { get; }

    public IReadOnlyList<OpenRoute> Routes { get; }

    /// <summary>How many have been passed on, for each antenna.</summary>
    public long Samples { get; private set; }

    /// <summary>Passes on whatever every sender has delivered, until a stop or the end of a channel trace.</summary>
    public void Run(CancellationToken stop)
    {
        long limit = Routes.Min(route => route.Route.Setup.Samples);
        while (!stop.IsCancellationRequested && WaitForSamples(limit - Samples) is > 0 and int count)
        {
            foreach (RadioInput input in inputs)
            {
                input.Take(count);
            }

            foreach (Receiver receiver in receivers)
            {
                receiver.Deliver(count);
            }

            Samples += count;
        }
    }

    private int WaitForSamples(long most)
    {
        int count = (int)Math.Min(most, BlockSamples);
        for (int i = 0; i < inputs.Length && count > 0; i++)
        {
            count = inputs[i].Antennas.WaitForSamples(count);
        }

        return count;
    }

    private sealed class Receiver(OpenRoute[] routes)
    {
        private readonly IqBuffer sum = new(BlockSamples, routes[0].Route.Setup.Outputs);
        private readonly IqBuffer term = new(BlockSamples, routes[0].Route.Setup.Outputs);

        public void Deliver(int count)
        {
            Require.Length(routes[0].Channel.Process(routes[0].Input.Block, count, sum), count);
            foreach (OpenRoute route in routes.AsSpan(1))
            {
                Require.Length(route.Channel.Process(route.Input.Block, count, term), count);
                for (int antenna = 0; antenna < sum.Streams; antenna++)
                {
                    IqSpan total = sum[antenna][..count];
                    TensorPrimitives.Add(total.I, term[antenna].I[..count], total.I);
                    TensorPrimitives.Add(total.Q, term[antenna].Q[..count], total.Q);
                }
            }

            routes[0].Output.Write(sum, count);
        }
    }
}
