using System.IO.Hashing;
using GhcLink.Randomness;

namespace GhcLink.Hosting;

/// <summary>
/// A channel with random antennas, paths and impairments, on an endless input that comes in ragged pieces, under
/// random stalls and changes until a random stop. Its whole output must equal what the record of its changes gives on
/// one thread, in blocks of another size.
/// </summary>
internal sealed class ChannelTrial : SoakTrial
{
    private const int AtOnce = 5000;

    private readonly Action<string> warn;
    private readonly ChannelSetup setup;
    private readonly LiveChannel channel;

    public ChannelTrial(int seed, Action<string> warn)
        : base(seed)
    {
        this.warn = warn;
        SettingValues start = Values(
            ("seed", seed),
            ("profile", Pick("flat", "EPA", "ETU", "TDLA30", "TDLC300")),
            ("fading", Pick("jakes", "jakes", "jakes", "block", "none")),
            ("rx-antennas", Pick(1, 1, 2, 4)),
            ("clock-offset", Pick(0, 0, -50, 3000))
        );
        setup = new ChannelSetup(start, Pick(1, 1, 2, 4), Pick(1.92e6, 30.72e6), warn);
        channel = setup.CreateChannel(referencePower: 1);
    }

    public override long Samples => channel.Taken;

    public override int Changes => channel.Config.Changes.Count;

    public override void Run(TimeSpan longest, CancellationToken cutShort)
    {
        using var stop = new CancellationTokenSource();
        using IqInputs input = CreateInput(new Random(Random.Next()));
        using var output = new HashedOutput(new Random(Random.Next()));
        using var writer = new IqWriter(output, NumberType.Float32, setup.Outputs);
        var run = new ChannelRun(input, channel)
        {
            Outputs = { ("hash", writer) },
            Rate = Pick<double?>(null, null, 1e6),
        };
        DisturbAndStop(run.RunAsync(stop.Token), longest, stop.Cancel, cutShort);
        Expect(run.SamplesRead == Samples, $"{run.SamplesRead} samples were read, and {Samples} went through");
        Expect(output.Hash == HashOnOneThread(), $"the output of {Samples} samples differs from that on one thread");
    }

    private static SettingValues Values(params (string Name, object Value)[] settings)
    {
        var values = new SettingValues();
        Array.ForEach(settings, each => values[each.Name] = new SettingValue($"{each.Value}", $"--{each.Name}"));
        return values;
    }

    private IqInputs CreateInput(Random pieces) =>
        new(
            new IqSource(
                "noise",
                new RaggedBytes((ulong)Seed, pieces),
                new NumberType(NumberKind.Signed, 1),
                setup.Inputs
            ),
            new IqContext(warn)
        );

    protected override void Disturb()
    {
        Thread.Sleep(Random.Next(20));
        if (Random.Next(10) > 0)
        {
            return;
        }

        (string Name, object Value) change = Pick<(string, object)>(
            ("snr", Random.Next(40)),
            ("gain", -Random.Next(30)),
            ("doppler-hz", Pick(0, 5, 300)),
            ("carrier-offset", Pick(0, 100, -20_000)),
            ("clock-offset", Pick(0, 20, -900)),
            ("phase-noise", Pick("off", "-80@1k -110@100k")),
            ("iq-imbalance", Pick("off", "0.5dB 2deg")),
            ("dc-offset", Pick("off", "-30dBc"))
        );
        if (channel.Changeable.Any(setting => setting.Name == change.Name))
        {
            channel.Change(channel.Parse(Values(change)));
        }
    }

    private ulong HashOnOneThread()
    {
        LiveChannel again = setup.CreateChannel(referencePower: 1, config: channel.Config);
        using IqInputs input = CreateInput(new Random(0));
        using var output = new HashedOutput(stalls: null);
        using var writer = new IqWriter(output, NumberType.Float32, setup.Outputs);
        (IqBuffer sent, IqBuffer heard) = (
            new(AtOnce, setup.Inputs),
            new(again.Channel.MostOutput(AtOnce), setup.Outputs)
        );
        while (again.Taken < Samples)
        {
            int count = input.Read(sent, (int)Math.Min(AtOnce, Samples - again.Taken));
            writer.Write(heard, again.Process(sent, count, heard));
        }

        return output.Hash;
    }

    private sealed class HashedOutput(Random? stalls) : IByteSink
    {
        private readonly XxHash3 hash = new();

        public ulong Hash => hash.GetCurrentHashAsUInt64();

        public void Write(ReadOnlySpan<byte> bytes)
        {
            hash.Append(bytes);
            if (stalls is not null)
            {
                Stall(stalls);
            }
        }

        public void Dispose() { }
    }

    /// <summary>The same bytes for a seed, however they are read. A read may end inside a sample.</summary>
    private sealed class RaggedBytes(ulong seed, Random pieces) : ReadOnlyStream(Null)
    {
        private readonly byte[] page = new byte[1 << 16];
        private long position;

        public override int Read(Span<byte> buffer)
        {
            (long number, long offset) = Math.DivRem(position, page.Length);
            if (offset == 0)
            {
                RandomBytes.Fill(seed, number, page);
            }

            int count = (int)
                Math.Min(
                    Math.Min(buffer.Length, page.Length - offset),
                    pieces.GetItems([3, 1001, page.Length, page.Length], 1)[0]
                );
            page.AsSpan((int)offset, count).CopyTo(buffer);
            position += count;
            return count;
        }
    }
}
