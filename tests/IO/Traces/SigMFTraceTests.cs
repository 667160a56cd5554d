using System.IO.Hashing;
using System.Security.Cryptography;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

public sealed class SigMFTraceTests : TraceScratch
{
    private static readonly byte[] Data = Plain.AsBytes(Parts);

    [Fact]
    public void The_hash_that_identifies_stored_sweeps_is_that_of_the_cf32_bytes() =>
        Assert.Equal(XxHash3.HashToUInt64(Data), Open("h.cf32").Hash);

    [Fact]
    public void Every_name_and_archive_gives_the_same_gains_from_several_threads()
    {
        SaveSigMF("s", Data, more: $"\"core:sha512\": \"{Convert.ToHexString(SHA512.HashData(Data))}\",");
        Save("a.sigmf", Archives.Tar(Pair("s")));
        Save("b.sigmf.gz", Archives.Gzip(Archives.Tar(Pair("s"))));
        Save("c.sigmf.zip", Archives.Zip(Pair("s")));
        foreach (string name in "s s.sigmf-meta s.sigmf-data a a.sigmf#s b.sigmf.gz c.sigmf.zip".Split(' '))
        {
            AssertSameAsCf32(name);
            ChannelTrace trace = Open(name);
            Parallel.For(0, 4, _ => Assert.True(Parts.SequenceEqual(PartsOf(trace, 4))));
        }
    }

    [Fact]
    public void Big_endian_doubles_between_headers_are_found()
    {
        byte[] doubles = [.. Parts.SelectMany(part => BitConverter.GetBytes((double)part).Reverse())];
        Save("s.dat", [.. new byte[5], .. doubles[..(64 * 5000)], .. new byte[11], .. doubles[(64 * 5000)..], 9, 9]);
        Save(
            "s.sigmf-meta",
            """
            { "global": { "core:datatype": "cf64_be", "core:num_channels": 4, "core:dataset": "s.dat",
                          "core:trailing_bytes": 2 },
              "captures": [{ "core:sample_start": 0, "core:header_bytes": 5 },
                           { "core:sample_start": 5000, "core:header_bytes": 11 }] }
            """
        );
        AssertSameAsCf32("s");
        Assert.Equal([In("s.sigmf-meta"), In("s.dat")], Open("s").Files);
    }

    [Fact]
    public void Integers_have_a_full_scale_of_one_and_the_warning_says_so()
    {
        SaveSigMF("s", [0, 0x40, 0, 0, 0, 0, 0, 0xC0], "ci16_le", channels: 2);
        Assert.Equal([0.5f, 0, 0, -0.5f], PartsOf(Open("s", 2), 2));
        AssertWarned("-6.0 dB per antenna, and the SNR assumes 0 dB; integers have a full scale of 1");
    }

    [Fact]
    public void A_collection_gives_its_recordings_side_by_side_until_the_shortest_ends()
    {
        SaveSigMF("a", [.. Data.Chunk(32).SelectMany(frame => frame[..8]), .. new byte[8]], channels: 1);
        SaveSigMF("b", [.. Data.Chunk(32).SelectMany(frame => frame[8..])], channels: 3);
        Save("c.sigmf-collection", """{ "collection": { "core:streams": [{ "name": "a" }, { "name": "b" }] } }""");
        AssertSameAsCf32("c", "9000 to 9001 samples");
        Assert.Equal(5, Open("c").Files.Count);
    }

    [Fact]
    public void One_channel_a_wrong_checksum_and_a_cut_are_warned_of()
    {
        SaveSigMF("s", Data, channels: 1);
        AssertSameAsCf32("s", "core:num_channels");
        SaveSigMF("s", [.. Data, 1, 2, 3], more: "\"core:sha512\": \"00\",");
        AssertSameAsCf32("s", "core:sha512", "ends 3 bytes into a sample");
    }

    [Fact]
    public void Dropped_frames_are_warned_of()
    {
        Save("g.sigmf-data", Plain.AsBytes(Parts));
        Save(
            "g.sigmf-meta",
            """
            {"global": {"core:datatype": "cf32_le", "core:num_channels": 4, "core:version": "1.0.0"},
             "captures": [{"core:sample_start": 0, "core:global_index": 5}, {"core:sample_start": 10, "core:global_index": 15},
                          {"core:sample_start": 70, "core:global_index": 675}], "annotations": []}
            """
        );
        GhcLink.IO.ChannelTrace.Open(In("g.sigmf-meta"), 4, Warnings.Add);
        Assert.Contains("jumps at sample 70", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_recording_that_is_no_trace_for_the_antennas_is_refused()
    {
        SaveSigMF("s", Data);
        AssertRefused("s", "has 4 channels, which does not fit 2 antennas", antennas: 2);
        SaveSigMF("s", Data, "rf32_le");
        AssertRefused("s", "needs a complex core:datatype");
        SaveSigMF("s", Data[8..], channels: 1);
        AssertRefused("s", "not whole frames");
        SaveSigMF("s", []);
        AssertRefused("s", "no whole sample");
        File.Delete(In("s.sigmf-data"));
        AssertRefused("s", "is missing");
    }

    [Fact]
    public void Uncompressed_gains_stay_on_disk_and_others_have_a_limit()
    {
        SaveSigMF("s", new byte[16 << 20]);
        Save("a.sigmf", Archives.Tar(Pair("s")));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(1 << 20, Open("s").Frames + Open("a").Frames);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);

        var held = new MemoryBytes("h.csv", limit: 1 << 20);
        held.Append(new byte[1 << 20]);
        Assert.Contains("over 1 MiB", Assert.Throws<InvalidInputException>(() => held.Append([0])).Message);
    }

    private (string, byte[])[] Pair(string stem) =>
        [.. ((string[])[".sigmf-data", ".sigmf-meta"]).Select(end => (stem + end, File.ReadAllBytes(In(stem + end))))];
}
