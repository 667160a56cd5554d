using System.Globalization;
using GhcLink.Channel;
using MathNet.Numerics;
using static GhcLink.Tests.Signals;
using static GhcLink.Tests.Soundings;

namespace GhcLink.Tests.Channel;

/// <summary>
/// Everything here is measured from output samples. A mean of products of unit gains over C Doppler cycles has a
/// deviation of about sqrt(0.7 / C), and the tolerances are four of those.
/// </summary>
public sealed class WidebandStatisticsTests
{
    private const double Rate = 30.72e6,
        Spread = 300e-9;

    public static TheoryData<string> Profiles => [.. DelayProfile.StandardNames];

    [SkippableTheory, MemberData(nameof(Profiles))]
    public void A_profile_is_the_published_table(string name)
    {
        string[][] Rows(string file) =>
            [
                .. File.ReadLines(Repo.Shared($"wideband/{file}"))
                    .Select(line => line.Split(','))
                    .Where(row => row[0] == name),
            ];
        double Seconds(string number, string unit) =>
            double.Parse(number, CultureInfo.InvariantCulture) * (unit == "ns" ? 1e-9 : Spread);
        DelayProfile profile = Standard(name);
        string[][] rows = Rows("tap_profiles.csv");
        Assert.Equal(rows.Length, profile.Paths.Count);
        foreach ((int i, string[] row) in rows.Index())
        {
            Assert.Equal(Seconds(row[2], row[3]), profile.Paths[i].DelaySeconds, 1e-15);
            Assert.Equal(double.Parse(row[5], CultureInfo.InvariantCulture), profile.Powers[i], 1e-6);
            Assert.Equal(row[6] == "los" ? 0.7 : null, profile.Paths[i].RayDoppler);
        }

        string[] summary = Rows("tap_profile_summary.csv")[0];
        Plain.AssertRatio(Seconds(summary[3], summary[2]), profile.RmsDelaySeconds, 0.002);
    }

    /// <summary>Impulses sound the channel 1.5 Doppler cycles apart, where its draws are all but independent.</summary>
    [Theory, MemberData(nameof(Profiles))]
    [Trait("Speed", "Slow")]
    public void A_profile_shows_its_frequency_correlation_and_unit_power(string name)
    {
        const int Period = 512,
            Soundings = 4000,
            Edge = 150;
        DelayProfile profile = Standard(name);
        var channel = new WidebandChannel(new() { SampleRate = Rate, Profile = profile });
        Complex[] impulse = [1, .. new Complex[Period - 1]];
        var correlation = new Complex[Edge];
        for (int sounding = 0; sounding < Soundings; sounding++)
        {
            // The channel races ahead between soundings and stands still for each, so that none is smeared.
            channel.Change(channel.Settings with { DopplerHz = Rate / 2 });
            channel.Through([new Complex[3]]);
            channel.Change(channel.Settings with { DopplerHz = 0 });
            Complex[] bins = Transform(channel.Through([impulse])[0]);
            for (int gap = 0; gap < Edge; gap++)
            {
                for (int first = -Edge; first < 0; first += 30)
                {
                    Complex product = bins[(first + gap + Period) % Period] * Complex.Conjugate(bins[first + Period]);
                    correlation[gap] +=
                        product * Turn((double)gap * channel.Latency / Period) / (Soundings * Edge / 30);
                }
            }
        }

        double tolerance = 4 / Math.Sqrt(Soundings);
        foreach ((int gap, Complex measured) in correlation.Index())
        {
            Complex table = profile
                .Paths.Select((path, i) => profile.Powers[i] * Turn(-gap * Rate / Period * path.DelaySeconds))
                .Aggregate(Complex.Add);
            Assert.InRange((measured - table).Magnitude, 0, tolerance);
        }

        Assert.Equal(1, correlation[0].Real, tolerance);
    }

    /// <summary>Two near frequencies differ by the delays: |ρ|² = 1 - (2π Δf σ)², to second order.</summary>
    [Theory, MemberData(nameof(Profiles))]
    [Trait("Speed", "Slow")]
    public void A_profile_shows_its_RMS_delay(string name)
    {
        const int Draws = 3000;
        DelayProfile profile = Standard(name);
        double step = 0.05 / (2 * Math.PI * profile.RmsDelaySeconds * Rate);
        var channel = new WidebandChannel(new() { SampleRate = Rate, Profile = profile });
        Complex[] impulse = [1, .. new Complex[channel.Tail]],
            atStep = Tone(step, impulse.Length);
        var (low, high) = (new Complex[Draws], new Complex[Draws]);
        for (int draw = 0; draw < Draws; draw++)
        {
            channel.Change(channel.Settings with { DopplerHz = Rate / 2 });
            channel.Through([new Complex[3]]);
            channel.Change(channel.Settings with { DopplerHz = 0 });
            Complex[] response = channel.Through([impulse])[0];
            (low[draw], high[draw]) = (response.Aggregate(Complex.Add), Correlation(response, atStep));
        }

        double coherence = Correlation(low, high).Power() / (Correlation(low, low) * Correlation(high, high)).Real;
        Plain.AssertRatio(
            profile.RmsDelaySeconds,
            Math.Sqrt(1 - coherence) / (2 * Math.PI * step * Rate),
            4 / Math.Sqrt(Draws)
        );
    }

    [
        Theory,
        InlineData("flat", 0.5),
        InlineData("flat", 0.004),
        InlineData("TDLC300", 0.002),
        InlineData("TDL-D", 0.004)
    ]
    [Trait("Speed", "Slow")]
    public void A_carrier_shows_J0_in_time_and_a_ray_turns_at_its_own_speed(string name, double cyclesPerSample)
    {
        const int Cycles = 2000;
        DelayProfile profile = name == "flat" ? DelayProfile.Flat : Standard(name);
        var channel = new WidebandChannel(
            new()
            {
                SampleRate = Rate,
                Profile = profile,
                DopplerHz = cyclesPerSample * Rate,
            }
        );
        Complex[] received = channel.Through([Tone(0, (int)(Cycles / cyclesPerSample))])[0];
        double ray = profile.Paths[0].RayDoppler is null ? 0 : profile.Powers[0];
        foreach (double cycles in (double[])[0, 0.1, 0.25, 0.5, 1, 1.5, 2])
        {
            int lag = (int)(cycles / cyclesPerSample);
            double x = lag * cyclesPerSample;
            Complex theory = (1 - ray) * SpecialFunctions.BesselJ(0, 2 * Math.PI * x) + ray * Turn(0.7 * x);
            Assert.InRange(
                (Correlation(received.Skip(lag), received) - theory).Magnitude,
                0,
                4 * Math.Sqrt(0.7 / Cycles)
            );
        }
    }

    [Theory, InlineData(48e3, 20), InlineData(1e6, 30), InlineData(8e3, 1000)]
    public void A_carrier_stays_inside_the_Doppler_band(double rate, double doppler)
    {
        const int Length = 1 << 19;
        Complex[] received = new WidebandChannel(new() { SampleRate = rate, DopplerHz = doppler }).Through([
            Tone(0, Length),
        ])[0];
        double[] power = Array.ConvertAll(
            Transform(received.Zip(Window.BlackmanHarris(Length), (y, w) => y * w)),
            bin => bin.Power()
        );
        double outside = power.Where((_, bin) => Math.Min(bin, Length - bin) * rate / Length > 1.3 * doppler).Sum();
        Assert.InRange(Decibels.FromPower(outside / power.Sum()), -200, -60);
    }

    [Theory, InlineData(4, 2, 0.3, 0.9), InlineData(4, 4, 0.9, 0.9), InlineData(8, 1, 0.9, 0.9), InlineData(2, 3, 0, 0)]
    public void Antennas_correlate_as_3GPP_states(int inputs, int outputs, double transmit, double receive)
    {
        const int Draws = 4000;
        var settings = new WidebandSettings
        {
            SampleRate = 1e6,
            Inputs = inputs,
            Outputs = outputs,
            Profile = new("two", [new(0, 0), new(1e-6, -3)]),
            DopplerHz = 0.4e6,
            Correlation = new(transmit, receive),
        };
        Complex[][][] links =
        [
            .. Enumerable
                .Range(0, inputs)
                .Select(lit =>
                    new WidebandChannel(settings).Through([
                        .. Enumerable.Range(0, inputs).Select(k => k == lit ? Tone(0, Draws) : new Complex[Draws]),
                    ])
                ),
        ];
        double Stated(double outermost, int gap, int antennas) =>
            gap == 0 ? 1 : Math.Pow(outermost, gap * gap / Math.Pow(antennas - 1, 2));
        (int Input, int Output)[] pairs =
        [
            .. from i in Enumerable.Range(0, inputs) from o in Enumerable.Range(0, outputs) select (i, o),
        ];
        foreach (var (a, b) in from a in pairs from b in pairs select (a, b))
        {
            double stated = Stated(transmit, a.Input - b.Input, inputs) * Stated(receive, a.Output - b.Output, outputs);
            Complex measured = Correlation(links[a.Input][a.Output], links[b.Input][b.Output]);
            Assert.InRange((measured - stated).Magnitude, 0, 4 * Math.Sqrt(0.7 / (0.4 * Draws)));
        }
    }

    /// <summary>
    /// One subcarrier is lit, and what the others receive is the interference that each would suffer.
    /// </summary>
    [Theory, InlineData(0.05), InlineData(0.2)]
    public void OFDM_shows_the_inter_carrier_interference_of_theory(double dopplerOverSpacing)
    {
        const int Size = 256,
            Lit = 40,
            Cycles = 500;
        int symbols = (int)(Cycles / dopplerOverSpacing);
        var channel = new WidebandChannel(
            new()
            {
                SampleRate = Rate,
                Profile = Standard("TDLA30"),
                DopplerHz = dopplerOverSpacing * Rate / Size,
            }
        );
        Complex[] symbol = Tone((double)Lit / Size, Size);
        channel.Through([symbol]);
        double leaked =
            Enumerable
                .Range(0, symbols)
                .Average(_ =>
                    Transform(channel.Through([symbol])[0]).Where((_, bin) => bin != Lit).Sum(bin => bin.Power())
                ) / (Size * Size);
        double kept =
            Enumerable
                .Range(1 - Size, 2 * Size - 1)
                .Sum(lag =>
                    (Size - Math.Abs(lag)) * SpecialFunctions.BesselJ(0, 2 * Math.PI * dopplerOverSpacing * lag / Size)
                ) / (Size * Size);
        Plain.AssertRatio(1 - kept, leaked, 4 * Math.Sqrt(0.7 / Cycles));
    }

    /// <summary>The filter's edge may take 0.3 dB.</summary>
    [Theory, InlineData("TDLC300", 1.92e6), InlineData("TDLA30", Rate), InlineData("TDL-A", 1e5)]
    public void Without_fading_a_profile_has_unit_power_over_the_band(string name, double rate)
    {
        var channel = new WidebandChannel(new() { SampleRate = rate, Profile = Standard(name), Fades = false });
        Complex[] response = channel.Through([[1, .. new Complex[channel.Tail]]])[0];
        Assert.InRange(Decibels.FromPower(response.Sum(y => y.Power())), -0.3, 0.01);
    }

    [Fact]
    public void Each_output_has_noise_of_its_own()
    {
        const int Length = 100_000;
        Complex[][] noise = new WidebandChannel(
            new()
            {
                SampleRate = Rate,
                Outputs = 2,
                NoiseVariance = 0.5,
            }
        ).Through([new Complex[Length]]);
        Assert.All(noise, stream => Plain.AssertRatio(0.5, Correlation(stream, stream).Real, 4 / Math.Sqrt(Length)));
        Assert.InRange(Correlation(noise[0], noise[1]).Magnitude, 0, 4 * 0.5 / Math.Sqrt(Length));
    }

    /// <summary>No step may pass what a gain of 4 moves in a sample at the faster Doppler.</summary>
    [Fact]
    public void A_change_of_Doppler_makes_no_jump()
    {
        var channel = new WidebandChannel(
            new()
            {
                SampleRate = 1e6,
                Profile = new("rice", [new(0, 0), new(0, 0) { RayDoppler = 1 }]),
                DopplerHz = 10,
            }
        );
        List<Complex> received = [];
        foreach (double doppler in (double[])[200, 0, 13, 150, 1, 200])
        {
            received.AddRange(channel.Through([Tone(0, 54_321)])[0]);
            channel.Change(channel.Settings with { DopplerHz = doppler });
        }

        Assert.InRange(
            received.Zip(received.Skip(1), (a, b) => (a - b).Magnitude).Max(),
            1e-3,
            4 * 2 * Math.PI * 200e-6
        );
    }

    private static DelayProfile Standard(string name) =>
        DelayProfile.Standard(name, name.Contains('-') ? Spread : null);
}
