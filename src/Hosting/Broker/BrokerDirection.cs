using System.Numerics.Tensors;

namespace GhcLink.Hosting;

/// <summary>A route as it runs.</summary>
/// <param name="Route">Its settings.</param>
/// <param name="Channel">What it applies.</param>
/// <param name="Sender">Which of its direction's senders it starts at.</param>
/// <param name="Receiver">Which of its direction's receivers it ends at.</param>
internal sealed record LiveRoute(Route Route, LiveChannel Channel, int Sender, int Receiver);

/// <summary>
/// The downlink or the uplink. Its senders are read in step, and each receiver gets the sum of the routes that reach
/// it, so a downlink is copied and uplinks are added.
/// </summary>
internal sealed class BrokerDirection : SampleRun
{
    private readonly IqBuffer term;
    private readonly long limit;

    public BrokerDirection(string name, IReadOnlyList<Route> routes)
    {
        List<RadioPorts> senders = [.. routes.Select(route => route.From).Distinct()];
        List<RadioPorts> receivers = [.. routes.Select(route => route.To).Distinct()];

        // Routes that meet at one receiver each bring a part of its noise, and are scaled to make their SNRs hold.
        double noiseShare = (double)receivers.Count / routes.Count;
        NoiseFloor = noiseShare < 1 ? routes.Min(route => route.NoiseWith(route.Setup.Settings)) : null;
        LiveChannel ChannelOf(Route route)
        {
            LiveChannel channel = route.Setup.CreateChannel(route.ReferencePower, noiseShare);
            channel.OutputGain = NoiseFloor is double floor ? settings => floor / route.NoiseWith(settings) : null;
            return channel;
        }

        Name = name;
        Senders = [.. senders.Select(radio => new RadioInput(radio))];
        Receivers = [.. receivers.Select(radio => new RadioOutput(radio))];
        Routes =
        [
            .. routes.Select(route => new LiveRoute(
                route,
                ChannelOf(route),
                senders.IndexOf(route.From),
                receivers.IndexOf(route.To)
            )),
        ];
        term = new IqBuffer(BlockSamples, routes[0].Setup.Outputs);
        limit = routes.Min(route => route.Setup.Samples);
    }

    public string Name { get; }

    /// <summary>The noise power of a receiver that several routes reach: the lowest of theirs at the start.</summary>
    public double? NoiseFloor { get; }

    public RadioInput[] Senders { get; }

    public RadioOutput[] Receivers { get; }

    public LiveRoute[] Routes { get; }

    /// <summary>How many have been passed on, for each antenna.</summary>
    public long Samples { get; private set; }

    protected override int BlockSamples => 8192;

    protected override (string, Action<SampleBlock>)[] Steps => [("channel", Process), ("write", Write)];

    protected override SampleBlock CreateBlock() =>
        new(
            [.. Senders.Select(sender => new IqBuffer(BlockSamples, sender.Radio.Tx.Length))],
            [.. Receivers.Select(receiver => new IqBuffer(BlockSamples, receiver.Radio.Rx.Length))]
        );

    /// <summary>Takes whatever every sender has delivered, up to the end of a channel trace.</summary>
    protected override int Read(SampleBlock block, CancellationToken stop)
    {
        int count = (int)Math.Min(limit - Samples, BlockSamples);
        for (int i = 0; i < Senders.Length && count > 0; i++)
        {
            count = Senders[i].WaitForSamples(count);
        }

        for (int i = 0; i < Senders.Length && count > 0; i++)
        {
            Senders[i].Take(block.Inputs[i], count);
        }

        return count;
    }

    private void Process(SampleBlock block)
    {
        int count = block.OutputCount = block.InputCount;
        for (int i = 0; i < Routes.Length; i++)
        {
            LiveRoute route = Routes[i];
            IqBuffer sum = block.Outputs[route.Receiver];
            bool adds = i > 0 && Routes[i - 1].Receiver == route.Receiver;
            Require.Length(route.Channel.Process(block.Inputs[route.Sender], count, adds ? term : sum), count);
            for (int antenna = 0; adds && antenna < sum.Streams; antenna++)
            {
                IqSpan total = sum[antenna][..count];
                TensorPrimitives.Add(total.I, term[antenna].I[..count], total.I);
                TensorPrimitives.Add(total.Q, term[antenna].Q[..count], total.Q);
            }
        }
    }

    private void Write(SampleBlock block)
    {
        for (int i = 0; i < Receivers.Length; i++)
        {
            Receivers[i].Write(block.Outputs[i], block.OutputCount);
        }

        Samples += block.OutputCount;
    }
}
