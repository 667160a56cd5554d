using GhcLink.Analysis;

namespace GhcLink.Hosting;

/// <summary>
/// The measures of a codebook for layers, rank by rank. The paper's own are only for the Alamouti code.
/// </summary>
internal static class LayerCodebookReport
{
    public static IEnumerable<(string Key, string Label, double? Value)> Measures(LinkSettings link, Codebook codebook)
    {
        foreach (CodebookRank rank in codebook.Layout.Ranks)
        {
            (string key, string label) =
                codebook.Layout.Ranks.Length > 1 ? ($"_rank_{rank.Beams}", $", rank {rank.Beams}") : ("", "");
            double? overlap = CodebookMeasures.LargestOverlap([.. codebook.Skip(rank.First).Take(rank.Count)]);
            yield return ($"entries{key}", $"Entries{label}", rank.Count);
            yield return (
                $"report_bits{key}",
                $"Bits of a report{label}",
                codebook.Layout.Bits(rank, link.Shape.Subbands)
            );
            yield return (
                $"min_chordal_distance{key}",
                $"Minimum chordal distance{label}",
                overlap is double most ? Math.Round(Math.Sqrt(Math.Max(0, rank.Beams - most)), 6) : null
            );
            if (rank.Beams == 1)
            {
                yield return ("coherence", $"Coherence{label}", overlap is double squared ? Math.Sqrt(squared) : null);
            }
        }
    }
}
