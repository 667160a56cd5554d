namespace GhcLink;

/// <summary>How far a frame's decisions and equalised symbols are from what was sent.</summary>
/// <param name="BitErrors">Wrong bits.</param>
/// <param name="SymbolErrors">Symbols with at least one wrong bit.</param>
/// <param name="MeanSquareError">The mean of |equalised - sent|², which is the square of the EVM.</param>
public readonly record struct ErrorCount(int BitErrors, int SymbolErrors, double MeanSquareError);
