namespace GhcLink.Rx;

/// <summary>What a receiver knows of the channel on every subcarrier of one slot.</summary>
internal interface ISlotChannel
{
    /// <summary>Starts a slot, and fills those of the frame's estimates that its two pilot symbols give.</summary>
    void BeginSlot(Frame frame, IqBuffer pilots);

    /// <summary>Writes what each beam meets on its way to a receive antenna, precoder included.</summary>
    void Write(int symbol, int receiveAntenna, BeamSignal signal);

    /// <summary>Scales what an antenna has received as <see cref="Write"/> has scaled its channel.</summary>
    void Weigh(int receiveAntenna, IqSpan subcarriers) { }

    /// <summary>The noise on a subcarrier of a symbol, with the error of what is known.</summary>
    double NoiseOf(int symbol);
}
