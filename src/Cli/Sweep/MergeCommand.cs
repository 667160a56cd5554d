using System.CommandLine;
using GhcLink.Analysis;
using GhcLink.IO;

namespace GhcLink.Cli;

internal sealed class MergeCommand : Command
{
    public MergeCommand()
        : base("merge", "Join the shards of a sweep into the file that one run would have written")
    {
        var shards = new Argument<string[]>("files")
        {
            Description = "The shards' CSV files",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = new SweepOutput.Flags();
        Arguments.Add(shards);
        this.AddAll(output.Options);
        SetAction(parsed =>
        {
            string[] paths = parsed.GetValue(shards)!;
            new SweepOutput(output, parsed, paths, resumedSweep: null).Write(
                ShardMerge.Join(paths, UserText.ReadFile),
                byEbN0: false,
                wholeCurves: true
            );
            return ExitCode.Done;
        });
    }
}
