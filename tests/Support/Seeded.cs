using CsCheck;

namespace GhcLink.Tests;

internal static class Seeded
{
    /// <summary>
    /// CsCheck's own runner seeds only its first case, so here every case comes from one seeded generator.
    /// </summary>
    public static void Check<T>(Gen<T> generator, Action<T> assert, int cases = 200)
    {
        var random = new PCG(1, 2018);
        for (int i = 0; i < cases; i++)
        {
            T value = generator.Generate(random, null, out _);
            try
            {
                assert(value);
            }
            catch (Exception error)
            {
                Assert.Fail($"Case {i}, {CsCheck.Check.Print(value)}: {error}");
            }
        }
    }
}
