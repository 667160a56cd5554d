using GhcLink.Analysis;

namespace GhcLink.Cli;

internal sealed class MergeCommand : CurveCommand
{
    private readonly Argument<string[]> shards = new("files")
    {
        Description = "The shards' CSV files",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> axis = Text(
        "--axis",
        "snr|ebn0",
        "Report and plot against this [that of the sweep's --snr or --ebn0]"
    );

    public MergeCommand()
        : base("merge", "Join the shards of a sweep into the file that one run would have written")
    {
        Arguments.Add(shards);
        this.AddAll([.. OutputFlags, axis]);
    }

    protected override void Run()
    {
        string[] paths = Parsed.GetValue(shards)!;
        SweepAxis? given = Parsed.Get(axis, Quantity.Name<SweepAxis>);
        ClaimOutputs(paths);
        List<SweepRow> rows = ShardMerge.Join(paths, UserText.ReadFile);
        BadInput.ThrowIf(
            given == SweepAxis.Ebn0 && !SweepAxes.HaveEbn0(rows),
            "--axis",
            "ebn0 has no meaning while the MCS adapts; use snr"
        );
        SweepAxis? known = given ?? SweepAxes.TypedIn(rows);
        if (known is null)
        {
            Terminal.Say("note: the rows do not show whether the sweep had --snr or --ebn0; for Eb/N0 add --axis ebn0");
        }

        Interrupts.BeginOutput();
        Write(rows, rows[0].Layout, known ?? SweepAxis.Snr);
        Headline(rows, known ?? SweepAxis.Snr);
    }
}
