namespace GhcLink.Tests.Golden;

// Two classes, so that they run side by side.
[Trait("Speed", "Slow")]
public sealed class GoldenLinkTests : TranscriptRunner
{
    [SkippableTheory]
    [InlineData("run"), InlineData("run-coded"), InlineData("run-ofdm"), InlineData("run-files")]
    [InlineData("sweep"), InlineData("tools"), InlineData("channel"), InlineData("modem")]
    public Task The_numbers_are_those_of_the_release(string transcript)
    {
        // Another system's C library may round sin and exp differently.
        Repo.NeedLinux();
        return Check(transcript);
    }
}

[Trait("Speed", "Slow")]
public sealed class GoldenInterfaceTests : TranscriptRunner
{
    [Theory, InlineData("help"), InlineData("refusals")]
    public Task The_words_are_those_of_the_release(string transcript) => Check(transcript);

    [SkippableTheory]
    [InlineData("broker"), InlineData("net"), InlineData("watch-run"), InlineData("watch-streams")]
    public Task A_live_run_answers_as_the_release_did(string transcript)
    {
        // These are stopped with SIGTERM.
        Repo.NeedLinux();
        return Check(transcript);
    }
}
