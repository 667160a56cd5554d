namespace GhcLink.Coding;

/// <summary>How the decoding of a block ended.</summary>
/// <param name="Ok">Whether the block passed its checks.</param>
/// <param name="Iterations">The most that a code block took; 0 if all had passed before.</param>
public readonly record struct DecodeResult(bool Ok, int Iterations);
