using System.Net;
using System.Net.Sockets;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>A stand-in resolver, so that no name server is asked.</summary>
public sealed class HostNameTests : SocketRig
{
    [Theory, InlineData("?bind", "?connect"), InlineData("?connect", "?bind")]
    public void A_name_with_an_underscore_is_tried_until_it_resolves(string sourceSide, string sinkSide)
    {
        int lookups = 0;
        IqContext context = Context with
        {
            Resolver = host =>
                host == "srs_enb.cell" && Interlocked.Increment(ref lookups) > 2
                    ? [IPAddress.Loopback]
                    : throw new SocketException((int)SocketError.HostNotFound),
        };
        string named = Address.Replace("127.0.0.1", "SRS_enb.cell", StringComparison.Ordinal);
        using var source = new ZeroMQSource(ZeroMQAddress.Parse(named + sourceSide, "in", sends: false), 8, context);
        var sink = new ZeroMQSink(ZeroMQAddress.Parse(Address + sinkSide, "out", sends: true), 8, false, Context);
        sink.Write(Counting(0, 100));
        AssertCounting(0, 100, Read(source, 100));
        source.Dispose();
        sink.Dispose();
        Assert.Single(Warnings, warning =>
            warning.Contains("no IPv4 address yet; still trying", StringComparison.Ordinal)
        );
    }

    [Theory, InlineData("999.1.1.1"), InlineData("a*b")]
    public void What_can_never_be_a_name_is_refused(string host)
    {
        var address = ZeroMQAddress.Parse($"tcp://{host}:1", "--input", sends: false);
        Assert.Throws<InvalidInputException>(() => address.Resolve(_ => [IPAddress.Loopback]));
    }
}
