using GhcLink.Channel;

namespace GhcLink.Tests;

/// <summary>Measures channel models from the samples that come out of them.</summary>
internal static class ModelRig
{
    public static Complex Tone(double hertz, double seconds) =>
        Complex.FromPolarCoordinates(1, Math.Tau * (hertz * seconds % 1));

    /// <summary>Sends a signal on one input, in blocks, and gives each output's samples.</summary>
    public static Complex[][] Send(
        WidebandSettings settings,
        int count,
        Func<int, Complex> signal,
        int input = 0,
        int block = 4096
    )
    {
        var channel = new WidebandChannel(settings);
        IqBuffer sent = new(block, settings.Inputs),
            heard = new(block, settings.Outputs);
        Complex[][] outputs = [.. Enumerable.Range(0, settings.Outputs).Select(_ => new Complex[count])];
        for (int done = 0; done < count; done += block)
        {
            int length = Math.Min(block, count - done);
            IqSpan samples = sent[input];
            for (int n = 0; n < length; n++)
            {
                samples[n] = signal(done + n);
            }

            channel.Process(sent, length, heard);
            for (int output = 0; output < outputs.Length; output++)
            {
                heard[output][..length].CopyTo(outputs[output].AsSpan(done, length));
            }
        }

        return outputs;
    }

    /// <summary>The mean frequency of some samples, in cycles for each sample.</summary>
    public static double Frequency(Complex[] samples, int first, int count) =>
        Enumerable.Range(first, count).Average(n => (samples[n + 1] * Complex.Conjugate(samples[n])).Phase) / Math.Tau;
}
