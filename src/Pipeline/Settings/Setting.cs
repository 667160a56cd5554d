namespace GhcLink.Pipeline;

/// <summary>Where a setting may be given.</summary>
[Flags]
internal enum SettingUse
{
    /// <summary>For a setting of the link that has no other use.</summary>
    Fixed = 0,

    /// <summary>Decides what frames hold.</summary>
    Link = 1,

    /// <summary>Decides which frames run, and how fast.</summary>
    Run = 2,

    /// <summary>May change while the link runs.</summary>
    Live = 4,

    /// <summary>Also applies when the channel is put on someone else's signal.</summary>
    Channel = 8,
}

/// <summary>How a value is typed, where its type alone does not say.</summary>
internal enum Notation
{
    Plain,
    Decibels,
    PowerRatio,
    Hertz,
    Seconds,
    Degrees,
    PartsPerMillion,
    QamOrder,
    Mcs,
    Layers,
    CodebookNameOrFile,
    TraceFile,
    RayFile,
    ProfileNameOrFile,
}

/// <summary>What settings read and write.</summary>
internal record Setup
{
    public LinkSettings Link { get; init; } = new();

    public RunOptions Run { get; init; } = new();
}

/// <summary>A setting's column in sweep results.</summary>
/// <param name="Position">Its place among the others, which stored files fix.</param>
/// <param name="Name">Its header.</param>
/// <param name="Format">A number format; null for text.</param>
/// <param name="Value">The cell, where that is not simply the setting's value.</param>
internal sealed record SweepColumn(int Position, string Name, string? Format, Func<LinkSettings, object?>? Value = null)
{
    public const string Whole = "0",
        Real = "G12";

    /// <summary>The first version of the results file that has it.</summary>
    public int SinceVersion { get; init; } = 1;
}

/// <summary>One setting: a property in the library, a flag of the tool, and a key in configs and scenarios.</summary>
/// <param name="Name">The flag and key, without dashes in front.</param>
/// <param name="Member">The property that it sets, which the library's errors name.</param>
/// <param name="Use">Where it may be given.</param>
/// <param name="Help">One line for the tool's help.</param>
internal abstract record Setting(string Name, string Member, SettingUse Use, string Help)
{
    public Notation Notation { get; init; }

    /// <summary>The word that stands for no value, such as auto.</summary>
    public string? NullWord { get; init; }

    /// <summary>The setting that says the same thing in another way, and so cannot be given too.</summary>
    public string? InPlaceOf { get; init; }

    /// <summary>For text that is no value, in lower case: what its author probably wanted, or null.</summary>
    public Func<string, string?>? Hint { get; init; }

    /// <summary>Whether a stored config holds it.</summary>
    public Func<Setup, bool> IsStored { get; init; } = _ => true;

    public SweepColumn? Column { get; init; }

    public string Flag => $"--{Name}";

    public abstract object? ValueIn(Setup setup);

    /// <summary>Refuses a value that is wrong whatever the other settings are.</summary>
    public abstract void Check(Setup setup);

    /// <summary><paramref name="target"/> with this setting as <paramref name="source"/> has it.</summary>
    public abstract Setup Copy(Setup source, Setup target);

    /// <summary>The same, with another default at the end of its help.</summary>
    public Setting WithDefault(string shown) => this with { Help = $"{Help[..Help.LastIndexOf('[')]}[{shown}]" };

    public InvalidInputException Error(string problem) => InvalidInputException.InSetting(Member, Flag, problem);
}

/// <summary>A setting with a value of type <typeparamref name="T"/>.</summary>
internal sealed record Setting<T>(
    string Name,
    string Member,
    SettingUse Use,
    string Help,
    Func<Setup, T> Get,
    Func<Setup, T, Setup> Set
) : Setting(Name, Member, Use, Help)
{
    /// <summary>Says what is wrong with a value, or gives null.</summary>
    public Func<T, string?>? Rule { get; init; }

    public override object? ValueIn(Setup setup) => Get(setup);

    public override void Check(Setup setup)
    {
        if (Rule?.Invoke(Get(setup)) is string problem)
        {
            throw Error(problem);
        }
    }

    public override Setup Copy(Setup source, Setup target) => Set(target, Get(source));
}
