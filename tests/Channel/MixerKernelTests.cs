using GhcLink.Channel;

namespace GhcLink.Tests.Channel;

public sealed class MixerKernelTests
{
    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4), InlineData(7), InlineData(8)]
    public void The_received_sample_is_the_sum_of_gains_times_antenna_samples(int antennas)
    {
        var random = new Random(antennas);
        foreach (int length in (int[])[1, 17, .. Plain.Lengths])
        {
            Complex[] h = Plain.Gaussians(random, antennas);
            Complex[][] x = [.. h.Select(_ => Plain.Gaussians(random, length))];
            var buffer = new IqBuffer(length, antennas);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                buffer[antenna].CopyFrom(x[antenna]);
            }

            IqSpan received = Plain.Planes(Plain.Gaussians(random, length));
            AntennaMixer.Mix(buffer, h, received);
            Plain.AssertClose(
                [
                    .. Enumerable
                        .Range(0, length)
                        .Select(n => h.Select((gain, k) => gain * x[k][n]).Aggregate(Complex.Add)),
                ],
                received.ToArray()
            );
        }
    }
}
