namespace GhcLink.Pipeline;

/// <summary>Takes a frame's payload as received. The bytes may be changed, and last only for the call.</summary>
internal delegate void PayloadHandler(Span<byte> data, bool crcOk);

/// <summary>Where a link's payload comes from and goes to.</summary>
internal sealed record PayloadRoute(Stream Input, PayloadHandler? Deliver, int BlockSize = 1);
