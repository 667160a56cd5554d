using GhcLink.Transforms;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Tests.Core;

public sealed class FftKernelTests
{
    [Theory, InlineData(256), InlineData(512), InlineData(1024), InlineData(2048), InlineData(4096)]
    public void Both_directions_are_MathNet_s(int size)
    {
        Complex[] input = Plain.Gaussians(new Random(size), size),
            forward = [.. input],
            inverse = [.. input];
        Fourier.Forward(forward, FourierOptions.Default);
        Fourier.Inverse(inverse, FourierOptions.Default);
        var fft = new Fft(size, 1 / Math.Sqrt(size));
        var output = new Complex[size];
        fft.Input.CopyFrom(input);
        fft.Forward(fft.Input);
        fft.Input.CopyTo(output);
        Plain.AssertClose(forward, output, 2e-6);
        fft.Input.CopyFrom(input);
        fft.Inverse(fft.Input);
        fft.Input.CopyTo(output);
        Plain.AssertClose(inverse, output, 2e-6);
    }
}
