using System.Text.RegularExpressions;

namespace GhcLink.Hosting;

/// <summary>3GPP writes the Doppler in hertz after a profile's name: TDLC300-100, EVA70.</summary>
internal static partial class NamedDoppler
{
    private static readonly string[] Dopplers = ["doppler", "doppler-hz", "speed"];

    /// <summary>The profile alone, and the hertz if the name has them.</summary>
    public static (string Name, string? Hertz) Split(string profile) =>
        NameAndDoppler().Match(profile) is { Success: true } match
            ? (match.Groups["name"].Value, match.Groups["hertz"].Value)
            : (profile, null);

    public static void RefuseTwoDopplers(SettingValues values)
    {
        if (Dopplers.Any(values.ContainsKey) && FirstWithDoppler(values) is string profile)
        {
            throw new InvalidInputException(
                values["profile"].Place,
                $"{profile} states a Doppler, and so does another setting; use {Split(profile).Name} alone, or leave that out"
            );
        }
    }

    /// <summary>The values with the Doppler of a single profile as a setting of its own.</summary>
    public static SettingValues Separate(SettingValues values)
    {
        RefuseTwoDopplers(values);
        SettingValues separate = values.Over([]);
        if (values.TryGetValue("profile", out SettingValue? given) && Split(given.Text) is (string name, string hertz))
        {
            (separate["profile"], separate["doppler-hz"]) = (given with { Text = name }, given with { Text = hertz });
        }

        return separate;
    }

    /// <summary>As <see cref="SettingValues.Over"/>, and the upper Doppler wins however either is written.</summary>
    public static SettingValues Layer(SettingValues upper, SettingValues lower)
    {
        lower = lower.Over([]);
        if (FirstWithDoppler(upper) is not null)
        {
            Array.ForEach(Dopplers, name => lower.Remove(name));
        }
        else if (Dopplers.Any(upper.ContainsKey) && FirstWithDoppler(lower) is not null)
        {
            string names = string.Join(',', Profiles(lower).Select(profile => Split(profile).Name));
            lower["profile"] = lower["profile"] with { Text = names };
        }

        return upper.Over(lower);
    }

    private static string[] Profiles(SettingValues values) =>
        values.GetValueOrDefault("profile")?.Text.Split(',') ?? [];

    private static string? FirstWithDoppler(SettingValues values) =>
        Array.Find(Profiles(values), profile => Split(profile).Hertz is not null);

    [GeneratedRegex(
        @"^\s*((?<name>TDL-?(A30|B100|C300))-|(?<name>EPA|EVA|ETU)-?)(?<hertz>[0-9]+(\.[0-9]+)?)(hz)?\s*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NameAndDoppler();
}
