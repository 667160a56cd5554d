namespace GhcLink.Cli;

/// <summary>What every command has while it runs. It overrides <see cref="Run"/> or <see cref="RunAsync"/>.</summary>
internal abstract class ToolCommand : Command
{
    private int exitCode = ExitCode.Done;

    protected ToolCommand(string name, string description)
        : base(name, description) =>
        SetAction(async (parsed, _) =>
        {
            Parsed = parsed;
            using Interrupts interrupts = Interrupts = new(IsStrict ? ExitCode.Failed : ExitCode.Done);
            using OpenFiles opened = Opened = new();
            Context = new IqContext(Terminal.Warn, interrupts.Token);
            await RunAsync();
            return exitCode;
        });

    protected ParseResult Parsed { get; private set; } = null!;

    protected Interrupts Interrupts { get; private set; } = null!;

    protected OpenFiles Opened { get; private set; } = null!;

    protected IqContext Context { get; private set; } = null!;

    /// <summary>For a command that writes files, to add to its options.</summary>
    protected Option<bool> ForceFlag { get; } = Force();

    /// <summary>For a command that carries data, to add to its options.</summary>
    protected Option<bool> StrictFlag { get; } =
        Switch("--strict", "Exit with 1 if any data was lost, damaged or cut short");

    private bool IsStrict => Options.Contains(StrictFlag) && Parsed.GetValue(StrictFlag);

    /// <summary>Protects the inputs, and without <c>--force</c> every other file that exists.</summary>
    protected OutputGuard Guard(params IEnumerable<string?> inputs) => new(Parsed.GetValue(ForceFlag), inputs);

    /// <summary>With <c>--strict</c>, makes the command fail if its summary shows a loss.</summary>
    protected void CheckForLosses(Func<IEnumerable<string>> find)
    {
        if (IsStrict && string.Join(", ", find().Distinct()) is [_, ..] losses)
        {
            Terminal.Say($"ghclink: --strict: data was lost, damaged or cut short: {losses}");
            exitCode = ExitCode.Failed;
        }
    }

    protected virtual void Run() { }

    protected virtual Task RunAsync()
    {
        Run();
        return Task.CompletedTask;
    }
}
