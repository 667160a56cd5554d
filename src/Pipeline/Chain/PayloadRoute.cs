namespace GhcLink.Pipeline;

/// <summary>Where a link's payload comes from and goes to.</summary>
/// <param name="Input">The bytes to send.</param>
/// <param name="Deliver">Given each frame's bytes as received, and whether their CRC held.</param>
/// <param name="BlockSize">A frame carries a multiple of this many bytes.</param>
internal sealed record PayloadRoute(Stream Input, Action<Span<byte>, bool>? Deliver, int BlockSize = 1);
