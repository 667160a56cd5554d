using OxyPlot;

namespace GhcLink.Analysis;

/// <summary>A sweep's plot: BLER and throughput for its coded curves, and BER for the others.</summary>
internal static class SweepPlot
{
    public static string Svg(IReadOnlyCollection<SweepRow> rows, SweepAxis axis)
    {
        List<IGrouping<string, SweepRow>> curves = CurveLabels.Group(rows);
        IGrouping<string, SweepRow>[] coded = [.. curves.Where(curve => curve.First().IsCoded)];
        BerCurve[] uncoded = ErrorRates([.. curves.Except(coded)], axis, "ber");
        string title = CurveLabels.Common(rows);
        string xTitle = $"{axis.Label()} (dB)";
        if (coded.Length == 0)
        {
            return BerPlot.Svg(uncoded, title, xTitle);
        }

        BerCurve[] blers = ErrorRates(coded, axis, "bler");
        ThroughputCurve[] rates =
        [
            .. coded.Zip(
                blers,
                (curve, bler) => ThroughputCurve.Of(curve, axis, "spectral_efficiency") with { Look = bler.Look }
            ),
        ];
        List<PlotModel> panels =
        [
            BerPlot.Panel(blers, title, xTitle, yTitle: "BLER of first transmissions"),
            ThroughputPlot.Panel(rates, "Throughput", xTitle),
        ];
        if (uncoded.Length > 0)
        {
            panels.Add(BerPlot.Panel(uncoded, "Without coding", xTitle));
        }

        return CurveStyle.Svg(panels, [.. curves.Select(curve => curve.Key)]);
    }

    private static BerCurve[] ErrorRates(IGrouping<string, SweepRow>[] curves, SweepAxis axis, string rate) =>
        [
            .. curves.Zip(
                CurveLook.ByFactors(CurveLabels.Factors(curves)),
                (curve, look) => BerCurve.Of(curve, axis, rate) with { Look = look }
            ),
        ];
}
