using GhcLink.Tracking;
using GhcLink.Tx;

namespace GhcLink.Tests.Feedback;

public sealed class TrackingKernelTests
{
    [Theory, InlineData(2), InlineData(4), InlineData(8)]
    public void The_beams_start_as_two_Golden_Hadamard_columns(int antennas)
    {
        Precoder printed = Codebooks.Create("ghc-real", antennas).AtUnitPower()[antennas / 2 - 1];
        (Complex[] first, Complex[] second) = (new Complex[antennas], new Complex[antennas]);
        new TrackedBeam(antennas, 0).WritePrecoder(first, second);
        Assert.All(Enumerable.Range(0, antennas), k =>
            Assert.InRange((first[k] - printed[k, 0]).Magnitude + (second[k] - printed[k, 1]).Magnitude, 0, 1e-9)
        );
    }

    [Theory, InlineData(2), InlineData(4), InlineData(8)]
    public void After_any_reports_the_search_finds_the_best_of_64_orthogonal_pairs_of_unit_power(int antennas)
    {
        var random = new Random(antennas);
        var beam = new TrackedBeam(antennas, 400);
        for (int frame = 0; frame < 300; frame++)
        {
            Complex[] h = Plain.Gaussians(random, antennas);
            Precoder[] aimed = [.. beam.AtFullPower().Candidates()];
            if (!beam.ExpectsSplit)
            {
                Plain.AssertRatio(aimed.Max(entry => entry.Gain(h)), aimed[BeamSearch.BestMove(beam, h)].Gain(h), 1e-4);
            }

            foreach (Precoder entry in beam.Candidates())
            {
                Complex overlap = Enumerable
                    .Range(0, antennas)
                    .Select(k => Complex.Conjugate(entry[k, 0]) * entry[k, 1])
                    .Aggregate(Complex.Add);
                Assert.InRange(Math.Abs(entry.Power - 1) + overlap.Magnitude, 0, 1e-6);
            }

            beam.Take(random.Next(3) == 0 ? random.Next(64) : random.Next(32));
        }
    }
}
