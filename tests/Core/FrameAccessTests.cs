using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace GhcLink.Tests.Core;

public sealed class FrameAccessTests
{
    private static readonly string[] GettersThatDoWork = (
        "SentBits Symbols Transmitted Channel Received AllReceived ChannelEstimate DecidedBits NoiseVariance Llrs "
        + "PayloadLlrs Codebook"
    ).Split(' ');

    [Theory]
    [InlineData("Tx"), InlineData("Channel"), InlineData("Rx"), InlineData("Feedback"), InlineData("Pipeline")]
    [InlineData("Analysis"), InlineData("IO"), InlineData("Hosting")]
    public void The_project_s_own_code_reads_no_property_of_a_frame_that_changes_it(string project) =>
        Assert.Empty(GettersUsedBy($"GhcLink.{project}.dll"));

    [Fact]
    public void The_tests_do_as_users_would() => Assert.Contains("Llrs", GettersUsedBy("GhcLink.Tests.dll"));

    private static string[] GettersUsedBy(string assembly)
    {
        using var file = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, assembly)));
        MetadataReader reader = file.GetMetadataReader();
        bool IsOfFrame(MemberReference member) =>
            member.Parent.Kind == HandleKind.TypeReference
            && reader.GetString(reader.GetTypeReference((TypeReferenceHandle)member.Parent).Name) == nameof(Frame);
        IEnumerable<string> used = reader
            .MemberReferences.Select(reader.GetMemberReference)
            .Where(IsOfFrame)
            .Select(member => reader.GetString(member.Name));
        return [.. GettersThatDoWork.Where(name => used.Contains($"get_{name}"))];
    }
}
