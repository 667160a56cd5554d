namespace GhcLink;

/// <summary>
/// The fields of a report on a codebook: the rank (RI) and the group for the whole band, and an entry for each subband
/// (together the PMI). A subband's word has all three, from the top down, and only the first subband's rank and group
/// are sent. For a codebook of one rank and one group, the word is the index.
/// </summary>
internal sealed class ReportLayout
{
    private readonly int groupShift;
    private readonly int rankShift;

    public ReportLayout(CodebookRank[] ranks)
    {
        Ranks = ranks;
        groupShift = ranks.Max(rank => rank.SubbandBits);
        rankShift = groupShift + ranks.Max(rank => rank.GroupBits);
        RankBits = CodebookRank.BitsFor(ranks.Length);
    }

    /// <summary>In rising order.</summary>
    public CodebookRank[] Ranks { get; }

    public int RankBits { get; }

    public int WordBits => rankShift + RankBits;

    public CodebookRank RankOf(int index) => Ranks[PlaceOf(index)];

    /// <summary>The bits that a report of this rank sends.</summary>
    public int Bits(CodebookRank rank, int subbands) => RankBits + rank.GroupBits + subbands * rank.SubbandBits;

    public int WordOf(int index)
    {
        if (WordBits == groupShift)
        {
            return index;
        }

        int place = PlaceOf(index);
        (int group, int entry) = Math.DivRem(index - Ranks[place].First, Ranks[place].GroupSize);
        return place << rankShift | group << groupShift | entry;
    }

    /// <summary>
    /// The entry that a subband's word names, given the first subband's. Each field is read at the width that the rank
    /// gives it, and a damaged value that lies past its range wraps round.
    /// </summary>
    public int IndexOf(int word, int firstWord)
    {
        if (WordBits == groupShift)
        {
            return word % Ranks[0].Count;
        }

        CodebookRank rank = Ranks[(firstWord >> rankShift) % Ranks.Length];
        int group = (firstWord >> groupShift & (1 << rank.GroupBits) - 1) % rank.Groups;
        return rank.First + group * rank.GroupSize + (word & (1 << rank.SubbandBits) - 1) % rank.GroupSize;
    }

    private int PlaceOf(int index)
    {
        int place = Ranks.Length - 1;
        while (index < Ranks[place].First)
        {
            place--;
        }

        return place;
    }
}
