using System.Text.Json.Nodes;

namespace GhcLink.Tests.Cli;

public sealed class RunHistoryTests
{
    [Fact]
    public void A_reader_gets_only_the_points_that_it_lacks_with_null_for_no_value()
    {
        var history = new RunHistory(["a", "b"]);
        history.Add(1, [10, 20]);
        long next = (long)From(history, 0)["next"]!;
        history.Add(2, [11, null]);
        history.Add(3, [double.NegativeInfinity, 0.5]);

        JsonNode reply = From(history, next);
        Assert.Equal("[2,3]", reply["seconds"]!.ToJsonString());
        Assert.Equal("""{"a":[11,null],"b":[null,0.5]}""", reply["series"]!.ToJsonString());
        Assert.Empty(From(history, (long)reply["next"]!)["seconds"]!.AsArray());
        Assert.Empty(From(history, long.MaxValue)["seconds"]!.AsArray());
    }

    [Fact]
    public void The_oldest_points_go_and_their_changes_with_them()
    {
        var history = new RunHistory(["a"], Settings(snr: 20));
        for (int n = 1; n <= RunHistory.MostPoints + 5; n++)
        {
            history.Add(n, [n], Settings(snr: n < 3 ? 20 : n < 100 ? 10 : 5));
        }

        JsonNode reply = From(history, 0);
        Assert.Equal(RunHistory.MostPoints, reply["seconds"]!.AsArray().Count);
        Assert.Equal(6, (double)reply["series"]!["a"]![0]!);
        Assert.Equal(
            """[{"seconds":100,"settings":{"snr":5},"before":{"snr":10}}]""",
            reply["changes"]!.ToJsonString()
        );
    }

    [Fact]
    public void A_pause_adds_no_points_and_a_change_during_it_is_marked_afterwards()
    {
        var history = new RunHistory([], Settings(snr: 20));
        history.Add(1, [], Settings(snr: 20));
        history.Add(1, [], Settings(snr: 10));
        history.Add(2, [], Settings(snr: 10));

        JsonNode reply = From(history, 0);
        Assert.Equal("[1,2]", reply["seconds"]!.ToJsonString());
        Assert.Equal("""[{"seconds":2,"settings":{"snr":10},"before":{"snr":20}}]""", reply["changes"]!.ToJsonString());
    }

    private static JsonObject Settings(int snr) => new() { ["snr"] = snr, ["codebook"] = "dft" };

    private static JsonNode From(RunHistory history, long first) => JsonNode.Parse(history.From(first))!;
}
