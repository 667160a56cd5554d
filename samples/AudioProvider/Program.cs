using GhcLink.IO;
using GhcLink.Pipeline;
using NAudio.Wave;
using NAudio.Wave.SampleProviders;

// The link is one more ISampleProvider in an NAudio chain. Play the file to hear the fades as bursts of crackle.
ISampleProvider tone = new SignalGenerator(48_000, 1) { Frequency = 440, Gain = 0.3 }.Take(TimeSpan.FromSeconds(5));
var received = new LinkSampleProvider(tone, new LinkSettings { SnrDb = 24 });

string path = args is [string given] ? given : "faded.wav";
WaveFileWriter.CreateWaveFile16(path, received);
Console.WriteLine($"Wrote {path}: {received.DamagedFrames} of {received.Frames} frames damaged");
