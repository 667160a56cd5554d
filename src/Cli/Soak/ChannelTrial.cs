using System.IO.Hashing;
using GhcLink.IO;
using GhcLink.Randomness;
using static GhcLink.Cli.Soaking;

namespace GhcLink.Cli;

/// <summary>
/// The channel emulator with random antennas, paths and faults, on an endless input that comes in ragged pieces, under
/// random stalls and changes until a random stop. Its whole output must equal what the record of its changes gives on
/// one thread, in blocks of another size.
/// </summary>
internal sealed class ChannelTrial : ISoakTrial
{
    private const int AtOnce = 5000;

    private readonly int seed;
    private readonly Random random;
    private readonly ChannelSetup setup;
    private readonly LiveChannel channel;

    public ChannelTrial(int seed)
    {
        (this.seed, random) = (seed, new Random(seed));
        SettingValues start = Values(
            ("seed", seed),
            ("profile", random.Pick("flat", "EPA", "ETU", "TDLA30", "TDLC300")),
            ("fading", random.Pick("jakes", "jakes", "jakes", "block", "none")),
            ("rx-antennas", random.Pick(1, 1, 2, 4)),
            ("clock-offset", random.Pick(0, 0, -50, 3000))
        );
        setup = new ChannelSetup(start, random.Pick(1, 1, 2, 4), random.Pick(1.92e6, 30.72e6), Terminal.Warn);
        channel = setup.CreateChannel(referencePower: 1);
    }

    public long Frames => 0;

    public long Samples => channel.Taken;

    public int Changes => channel.Config.Changes.Count;

    public TimeSpan StopTime { get; private set; }

    public void Run(TimeSpan longest, CancellationToken cutShort)
    {
        using var stop = new CancellationTokenSource();
        using IqInputs input = CreateInput(new Random(random.Next()));
        using var output = new HashedOutput(new Random(random.Next()));
        using var writer = new IqWriter(output, NumberType.Float32, setup.Outputs);
        var run = new ChannelRun(input, channel, [writer]) { Rate = random.Pick<double?>(null, null, 1e6) };
        Task running = run.RunAsync(stop.Token);
        StopTime = Live(running, random.Lifetime(longest), Meddle, () => Samples, stop.Cancel, cutShort);
        running.GetAwaiter().GetResult();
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
                new RaggedBytes((ulong)seed, pieces),
                new NumberType(NumberKind.Signed, 1),
                setup.Inputs
            ),
            new IqContext(Terminal.Warn)
        );

    private void Meddle()
    {
        Thread.Sleep(random.Next(20));
        if (random.Next(10) > 0)
        {
            return;
        }

        (string Name, object Value) change = random.Pick<(string, object)>(
            ("snr", random.Next(40)),
            ("gain", -random.Next(30)),
            ("doppler-hz", random.Pick(0, 5, 300)),
            ("carrier-offset", random.Pick(0, 100, -20_000)),
            ("clock-offset", random.Pick(0, 20, -900)),
            ("phase-noise", random.Pick("off", "-80@1k -110@100k")),
            ("iq-imbalance", random.Pick("off", "0.5dB 2deg")),
            ("dc-offset", random.Pick("off", "-30dBc"))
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
                Math.Min(Math.Min(buffer.Length, page.Length - offset), pieces.Pick(3, 1001, page.Length, page.Length));
            page.AsSpan((int)offset, count).CopyTo(buffer);
            position += count;
            return count;
        }
    }
}
