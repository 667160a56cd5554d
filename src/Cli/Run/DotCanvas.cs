using Spectre.Console;

namespace GhcLink.Cli;

/// <summary>A picture in Braille characters, each of which has two columns of four dots.</summary>
internal sealed class DotCanvas(int columns, int rows)
{
    private readonly (int Dots, Color Color)[,] cells = new (int, Color)[rows, columns];

    /// <summary>Unicode's bit for each dot of a character, row by row.</summary>
    private static ReadOnlySpan<byte> Bits => [1, 8, 2, 16, 4, 32, 64, 128];

    /// <summary>Places go from 0 to 1, rightwards and upwards. A character has the colour of its last dot.</summary>
    public void Dot(double x, double y, Color color)
    {
        if (x is >= 0 and <= 1 && y is >= 0 and <= 1)
        {
            (int across, int down) = ((int)Math.Round(x * (2 * columns - 1)), (int)Math.Round((1 - y) * (4 * rows - 1)));
            ref (int Dots, Color Color) cell = ref cells[down / 4, across / 2];
            cell = (cell.Dots | Bits[down % 4 * 2 + across % 2], color);
        }
    }

    /// <param name="margin">Gives the text before each row.</param>
    public Paragraph Render(Func<int, string> margin)
    {
        var text = new Paragraph();
        for (int row = 0; row < rows; row++)
        {
            text.Append((row > 0 ? "\n" : "") + margin(row), new Style(decoration: Decoration.Dim));
            for (int column = 0, end; column < columns; column = end)
            {
                Color color = cells[row, column].Color;
                string run = "";
                for (end = column; end < columns && (cells[row, end].Color == color || cells[row, end].Dots == 0); end++)
                {
                    run += cells[row, end].Dots == 0 ? ' ' : (char)(0x2800 + cells[row, end].Dots);
                }

                text.Append(run, new Style(color));
            }
        }

        return text;
    }
}
