using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using GhcLink.IO;
using NetMQ;
using NetMQ.Sockets;

namespace GhcLink.Tests.Cli;

public sealed class ZeroMQTests : Scratch
{
    [SkippableTheory, InlineData(""), InlineData("--pass-tags")]
    public async Task GNU_Radio_gets_every_sample_back_and_the_tool_stops_after_it_has_gone(string option)
    {
        Repo.Program("gnuradio-config-info");
        (string there, string back) = (FreeAddress(), FreeAddress());
        Process tool = Start($"channel --input {there} --output {back} --fading none --snr 40");
        Outcome graph = await Shell(
            $"'{Path.Combine(Repo.Root, "samples", "gnuradio", "through_channel.py")}' --send {there} --receive {back} {option}"
        );
        Assert.Contains("sent 1000003 received 1000003 difference -40.0 dB", graph.Succeeded().Output);

        await Signal(tool, "TERM");
        Assert.Contains("1,000,003 samples", (await Finish(tool)).Succeeded().Error);
    }

    [Theory, InlineData("push"), InlineData("pub")]
    public async Task A_file_reaches_a_late_and_slow_reader_whole(string kind)
    {
        await Json($"channel --input {Save("in.cs16", Plain.Bytes(4 * 500_001))} --output expected.cf32");
        string address = FreeAddress();
        Process tool = Start($"channel --input in.cs16 --output {kind}+{address}");
        await tool.StandardError.ReadLineAsync();
        using NetMQSocket reader = kind == "push" ? new PullSocket() : new SubscriberSocket();
        (reader as SubscriberSocket)?.SubscribeToAnyTopic();
        reader.Options.ReceiveHighWatermark = 2;
        reader.Connect(address);

        using var received = new MemoryStream();
        while (
            received.Length < 8 * 500_001 && reader.TryReceiveFrameBytes(TimeSpan.FromSeconds(20), out byte[]? message)
        )
        {
            received.Write(message);
            Thread.Sleep(3);
        }

        (await Finish(tool)).Succeeded();
        Assert.Equal(File.ReadAllBytes(In("expected.cf32")), received.ToArray());
    }

    [Fact]
    public async Task A_subscriber_leaves_out_a_publisher_s_key_and_tag_header()
    {
        using var publisher = new XPublisherSocket();
        int port = publisher.BindRandomPort("tcp://127.0.0.1");
        Task<Outcome> tool = Ghclink(
            $"channel --input sub+tcp://127.0.0.1:{port} --output out.cf32 --fading none --snr 300 --samples 2"
        );
        Assert.True(await Task.Run(() => publisher.TrySkipFrame(Links.Hang)));
        byte[] samples = Plain.AsBytes([1, 2, 3, 4]);
        publisher.SendMoreFrame("key").SendFrame([0xF0, 0x5F, 1, .. new byte[16], .. samples[..5]]);
        publisher.SendFrame(samples[5..]);

        (await tool).Succeeded();
        Assert.Equal(samples, File.ReadAllBytes(In("out.cf32")));
    }

    [Fact]
    public async Task A_message_past_the_limit_is_refused_by_name()
    {
        using var sender = new PushSocket();
        Task<Outcome> tool = Ghclink(
            $"channel --input tcp://127.0.0.1:{sender.BindRandomPort("tcp://127.0.0.1")} --output out.cf32"
        );
        Assert.True(await Task.Run(() => sender.TrySendFrame(Links.Hang, new byte[ZeroMQSource.MaxMessageBytes + 8])));
        Outcome outcome = await tool;
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("the limit is 64 MiB", outcome.Error);
    }

    [SkippableFact]
    public async Task A_signal_ends_a_run_whose_tap_nobody_reads()
    {
        Repo.NeedLinux();
        Process tool = Start($"run --rate max --tap rx={FreeAddress()}");
        await tool.StandardError.ReadLineAsync();
        await Signal(tool, "TERM");
        Assert.Contains("nobody is reading", (await Finish(tool)).Succeeded().Error);
    }

    [Fact]
    public async Task A_port_in_use_is_named_before_any_file_is_touched()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        (await Ghclink($"run --metrics m.csv --tap tx=t.cf32 --tap rx=tcp://{taken.LocalEndpoint}")).Refused(
            $"{taken.LocalEndpoint}",
            "in use"
        );
        Assert.Empty(Directory.GetFiles(Folder));
    }

    [Fact]
    public void Damaged_tags_are_never_read_as_samples() =>
        Assert.Contains(
            "pass_tags",
            Assert
                .Throws<InvalidInputException>(() =>
                    GnuRadioTags.HeaderLength(
                        [0xF0, 0x5F, 1, .. new byte[8], 1, .. new byte[15], 0x02, 0xFF, 0xFF, 0],
                        "peer"
                    )
                )
                .Message
        );

    private static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return $"tcp://{listener.LocalEndpoint}";
    }
}
