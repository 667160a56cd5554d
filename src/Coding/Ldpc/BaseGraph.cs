using System.Globalization;

namespace GhcLink.Coding;

/// <summary>
/// A base graph of TS 38.212, 5.3.2. An edge with shift V says that check z of its row includes bit (z + V) mod Zc of
/// its column. The first four rows and the columns that they touch are the core. Each later row adds one parity column,
/// which is in no other row and is not listed among the edges.
/// </summary>
internal sealed class BaseGraph
{
    public const int CoreRows = 4;
    public const int MaxRows = 46;
    public const int MaxCoreColumns = 26;
    public const int MaxColumns = 68;
    public const int MaxEdges = 274;

    /// <summary>The first columns are never sent.</summary>
    public const int PuncturedColumns = 2;

    public static readonly BaseGraph One = new("BaseGraph1.csv", 22, [0, 17, 33, 56]);
    public static readonly BaseGraph Two = new("BaseGraph2.csv", 10, [0, 13, 25, 43]);

    private readonly int[] firstEdges;
    private readonly byte[] columns;
    private readonly int[] versionStarts;
    private readonly short[][] shiftsBySize = new short[Lifting.Largest + 1][];

    private BaseGraph(string table, int informationColumns, int[] versionStarts)
    {
        InformationColumns = informationColumns;
        this.versionStarts = versionStarts;
        List<int[]> edges = ReadTable(table).FindAll(edge => edge[1] < CoreColumns);
        Rows = edges[^1][0] + 1;
        columns = new byte[edges.Count];
        firstEdges = new int[Rows + 1];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            columns[edge] = (byte)edges[edge][1];
            firstEdges[edges[edge][0] + 1] = edge + 1;
        }

        foreach (int size in Lifting.Sizes)
        {
            int field = 2 + Lifting.SetOf(size);
            shiftsBySize[size] = [.. edges.ConvertAll(edge => (short)(edge[field] % size))];
        }
    }

    public int Rows { get; }

    public int InformationColumns { get; }

    public int CoreColumns => InformationColumns + CoreRows;

    public int Columns => InformationColumns + Rows;

    /// <summary>The column of each edge, rising within a row.</summary>
    public ReadOnlySpan<byte> EdgeColumns => columns;

    public ReadOnlySpan<short> EdgeShifts(int liftingSize) => shiftsBySize[liftingSize];

    public int FirstEdge(int row) => firstEdges[row];

    /// <summary>The column at which a redundancy version starts (Table 5.4.2.1-2).</summary>
    public int FirstColumn(int redundancyVersion) => PuncturedColumns + versionStarts[redundancyVersion];

    /// <summary>Each line is a row, a column and the shift for each of the eight sets of lifting sizes.</summary>
    private static List<int[]> ReadTable(string name)
    {
        using var reader = new StreamReader(typeof(BaseGraph).Assembly.GetManifestResourceStream(name)!);
        List<int[]> lines = [];
        for (reader.ReadLine(); reader.ReadLine() is string line;)
        {
            lines.Add(Array.ConvertAll(line.Split(','), field => int.Parse(field, CultureInfo.InvariantCulture)));
        }

        return lines;
    }
}
