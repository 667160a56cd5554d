using GhcLink.Channel;

namespace GhcLink.Tests;

/// <summary>Fading that a test writes as a function of the frame and the antenna.</summary>
internal sealed class WrittenFading(Func<long, int, Complex> gain, long length = long.MaxValue) : IFadingModel
{
    public long Length => length;

    public void Sample(long frame, Span<Complex> channel)
    {
        for (int antenna = 0; antenna < channel.Length; antenna++)
        {
            channel[antenna] = gain(frame, antenna);
        }
    }

    /// <summary>Four antennas of Clarke fading at Doppler 0.01, with a common phase in turns for each frame.</summary>
    public static Func<IFadingModel> Turned(Func<long, double> turns) =>
        () =>
        {
            var clarke = new JakesFading(4, 0.01, seed: 1);
            var gains = new Complex[4];
            Complex turn = 1;
            return new WrittenFading(
                (frame, antenna) =>
                {
                    if (antenna == 0)
                    {
                        clarke.Sample(frame, gains);
                        turn = Complex.FromPolarCoordinates(1, Math.Tau * turns(frame));
                    }

                    return gains[antenna] * turn;
                }
            );
        };

    public static double RandomTurns(long frame) =>
        new Randomness.RandomKey(1, Randomness.Draw.Search, frame).Uniform(0);
}
