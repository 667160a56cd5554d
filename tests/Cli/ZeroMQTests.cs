using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using GhcLink.IO;
using GhcLink.Tests.IO;
using static GhcLink.Tests.IO.SocketRig;

namespace GhcLink.Tests.Cli;

public sealed class ZeroMQTests : Scratch
{
    [SkippableTheory, InlineData(""), InlineData("--pass-tags")]
    [Trait("Speed", "Slow")]
    public async Task GNU_Radio_gets_every_sample_back_and_the_tool_stops_after_it_has_gone(string option)
    {
        Repo.Program("gnuradio-config-info");
        (string there, string back) = (FreeAddress(), FreeAddress());
        Process tool = Start($"channel --input {there} --output {back} --fading none --snr 40");
        string script = Path.Combine(Repo.Root, "samples", "gnuradio", "through_channel.py");
        Outcome graph = await Shell($"'{script}' --send {there} --receive {back} {option}");
        Assert.Contains("sent 1000003 received 1000003 difference -40.0 dB", graph.Succeeded().Output);

        await Signal(tool, "TERM");
        string summary = (await Finish(tool)).Succeeded().Error;
        Assert.Contains("1,000,003 samples", summary);
        Assert.DoesNotContain("lost", summary);
    }

    [SkippableTheory, InlineData("push", "PULL"), InlineData("pub", "SUB"), InlineData("rep", "REQ")]
    [Trait("Speed", "Slow")]
    public async Task A_file_reaches_a_late_and_slow_reader_whole(string kind, string readerType)
    {
        await Json($"channel --input {Save("in.cs16", Plain.Bytes(4 * 300_001))} --output expected.cf32");
        string address = FreeAddress();
        Process tool = Start($"channel --input in.cs16 --output {kind}+{address}");
        await tool.StandardError.ReadLineAsync();
        using var reader = new LibZmq(readerType, "connect", address, LibZmq.SmallBuffers);

        byte[] received = reader.ReceiveBytes(8 * 300_001, pauseMilliseconds: 1);
        Assert.DoesNotContain("warning", (await Finish(tool)).Succeeded().Error);
        Assert.Equal(File.ReadAllBytes(In("expected.cf32")), received);
    }

    [SkippableFact]
    public async Task A_subscriber_reads_its_key_and_the_summary_counts_what_was_lost()
    {
        string address = FreeAddress();
        using var publisher = new LibZmq("XPUB", "bind", address);
        Task<JsonElement> tool = Json(
            $"channel --input sub+{address}?key=Rx --output out.cf32 --fading none --snr 300 --samples 2"
        );
        publisher.Receive();
        byte[] samples = Plain.AsBytes([1, 2, 3, 4]);
        publisher.Send(Text("Rx"), [.. TagHeader(0), .. samples[..8]]);
        publisher.Send(Text("Rx2"), new byte[8]);
        publisher.Send(Text("Rx"), [.. TagHeader(8), .. samples[8..]]);

        Assert.Equal(7, (await tool).GetProperty("lost_samples").GetInt64());
        Assert.Equal(samples, File.ReadAllBytes(In("out.cf32")));
    }

    [SkippableFact]
    public async Task A_message_past_the_limit_is_refused_by_name()
    {
        string address = FreeAddress();
        using var sender = new LibZmq("PUSH", "bind", address);
        Task<Outcome> tool = Ghclink($"channel --input {address} --output out.cf32");
        sender.SendCounting(messages: 1, ZeroMQSource.MaxMessageBytes / 8 + 1);
        Outcome outcome = await tool;
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("67108872 bytes, and the limit is 64 MiB", outcome.Error);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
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
}
