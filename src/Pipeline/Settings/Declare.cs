using System.Runtime.CompilerServices;

namespace GhcLink.Pipeline;

/// <summary>The short forms in which settings and their rules are declared.</summary>
internal static class Declare
{
    public static Setting<T> Link<T>(
        string name,
        Func<LinkSettings, T> get,
        Func<LinkSettings, T, LinkSettings> set,
        SettingUse use,
        string help,
        [CallerArgumentExpression(nameof(get))] string member = ""
    ) =>
        new(name, LastName(member), SettingUse.Link | use, help, c => get(c.Link), (c, v) => c with
        {
            Link = set(c.Link, v),
        });

    public static Setting<T> Run<T>(
        string name,
        Func<RunOptions, T> get,
        Func<RunOptions, T, RunOptions> set,
        string help,
        [CallerArgumentExpression(nameof(get))] string member = ""
    ) => new(name, LastName(member), SettingUse.Run, help, c => get(c.Run), (c, v) => c with { Run = set(c.Run, v) });

    public static Setting<Enum> Choice<T>(
        string name,
        Func<LinkSettings, T> get,
        Func<LinkSettings, T, LinkSettings> set,
        SettingUse use,
        string help,
        [CallerArgumentExpression(nameof(get))] string member = ""
    )
        where T : struct, Enum =>
        Link<Enum>(name, s => get(s), (s, v) => set(s, (T)v), use, help, member) with
        {
            Rule = v => Enum.IsDefined((T)v) ? null : $"{v} is unknown; use {string.Join(", ", Enum.GetNames<T>())}",
        };

    public static Func<T, string?> Between<T>(double min, double max, string unit = "") =>
        value => value is IConvertible number ? BadInput.RangeProblem(number.ToDouble(null), min, max, unit) : null;

    public static Func<int, string?> OneOf(params int[] allowed) =>
        value => allowed.Contains(value) ? null : $"{value} is not supported; use {Wording.Choices(allowed)}";

    /// <summary>"SnrDb" from the text of the getter, "s => s.SnrDb".</summary>
    public static string LastName(string getter) => getter[(getter.LastIndexOf('.') + 1)..];
}
