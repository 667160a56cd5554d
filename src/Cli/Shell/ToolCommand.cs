namespace GhcLink.Cli;

/// <summary>What every command has while it runs. It overrides <see cref="Run"/> or <see cref="RunAsync"/>.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string description)
        : base(name, description) =>
        SetAction(async (parsed, _) =>
        {
            Parsed = parsed;
            using Interrupts interrupts = Interrupts = new();
            using OpenFiles opened = Opened = new();
            Context = new IqContext(Terminal.Warn, interrupts.Token);
            await RunAsync();
        });

    protected ParseResult Parsed { get; private set; } = null!;

    protected Interrupts Interrupts { get; private set; } = null!;

    protected OpenFiles Opened { get; private set; } = null!;

    protected IqContext Context { get; private set; } = null!;

    /// <summary>For a command that writes files, to add to its options.</summary>
    protected Option<bool> ForceFlag { get; } = Force();

    /// <summary>Protects the inputs, and without <c>--force</c> every other file that exists.</summary>
    protected OutputGuard Guard(params IEnumerable<string?> inputs) => new(Parsed.GetValue(ForceFlag), inputs);

    protected virtual void Run() { }

    protected virtual Task RunAsync()
    {
        Run();
        return Task.CompletedTask;
    }
}
