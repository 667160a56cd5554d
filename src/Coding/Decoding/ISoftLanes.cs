namespace GhcLink.Coding;

/// <summary>A vector of soft bits. The decoder is written once against this, and compiled for each width.</summary>
internal interface ISoftLanes<T>
    where T : struct, ISoftLanes<T>
{
    static abstract int Count { get; }

    /// <summary>Bit n is set if lane n is negative.</summary>
    ulong Negatives { get; }

    /// <summary>Bit n is set if lane n is zero.</summary>
    ulong Zeros { get; }

    /// <summary>The same value in every lane.</summary>
    static abstract T Splat(int value);

    static abstract T Load(ref sbyte source, nint at);

    static abstract T operator ^(T a, T b);

    /// <summary>Saturates.</summary>
    static abstract T operator +(T a, T b);

    /// <summary>Saturates.</summary>
    static abstract T operator -(T a, T b);

    static abstract T Clamp(T a, T lowest, T highest);

    /// <summary>A size: an unsigned byte, so that -128 has one too.</summary>
    static abstract T Abs(T a);

    /// <summary>The lesser of two sizes.</summary>
    static abstract T Min(T a, T b);

    /// <summary>The greater of two sizes.</summary>
    static abstract T Max(T a, T b);

    /// <summary>How far one size exceeds another, or zero.</summary>
    static abstract T Excess(T a, T b);

    /// <summary>A quarter of a size, rounded down.</summary>
    static abstract T Quarter(T a);

    static abstract T IfEqual(T a, T b, T then, T otherwise);

    /// <summary>Negates the lanes whose <paramref name="sign"/> is negative.</summary>
    static abstract T TimesSign(T a, T sign);

    void Store(ref sbyte target, nint at);
}
