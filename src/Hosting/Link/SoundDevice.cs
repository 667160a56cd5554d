using System.Runtime.Versioning;
using NAudio.Wave;

namespace GhcLink.Hosting;

/// <summary>Plays samples on Windows' default sound device. A full buffer holds the link back.</summary>
[SupportedOSPlatform("windows")]
internal sealed class SoundDevice : IByteSink
{
    private const int PollMilliseconds = 10;

    private readonly WaveOut player = new();
    private readonly BufferedWaveProvider buffer;

    public SoundDevice(WavFormat format)
    {
        buffer = new BufferedWaveProvider(format.ToNAudio());
        player.Init(buffer.ToSampleProvider());
        player.Play();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        // Half a second ahead is enough, and keeps a change of settings close to when it is heard.
        int halfSecond = buffer.WaveFormat.SampleRate / 2 * buffer.WaveFormat.BlockAlign;
        for (int start = 0; start < bytes.Length; start += halfSecond)
        {
            WaitWhileAbove(halfSecond);
            buffer.AddSamples(bytes.Slice(start, Math.Min(halfSecond, bytes.Length - start)));
        }
    }

    public void Dispose()
    {
        using (player)
        {
            WaitWhileAbove(0);
        }
    }

    private void WaitWhileAbove(int bytes)
    {
        while (buffer.BufferedBytes > bytes)
        {
            if (player.PlaybackState != PlaybackState.Playing)
            {
                throw new IOException("--audio-out: the sound device has stopped");
            }

            Thread.Sleep(PollMilliseconds);
        }
    }
}
