namespace GhcLink.Hosting;

/// <summary>The sockets at which one radio receives.</summary>
internal sealed class RadioOutput(RadioPorts radio)
{
    private const int SampleBytes = 2 * sizeof(float);

    private IqWriter[] antennas = [];

    public RadioPorts Radio => radio;

    public Losses Losses { get; } = new();

    /// <summary>Each socket goes into <paramref name="opened"/>, whose owner closes it.</summary>
    public void Open(IqContext context, List<IDisposable> opened) =>
        antennas = Array.ConvertAll(
            radio.Rx,
            text =>
            {
                var address = ZeroMQAddress.Parse(text, radio.RxPlace, sends: true);
                var sink = new ZeroMQSink(address, SampleBytes, true, context with { Losses = Losses });
                opened.Add(sink);
                return new IqWriter(sink, NumberType.Float32, 1);
            }
        );

    public void Write(IqBuffer block, int count)
    {
        for (int antenna = 0; antenna < antennas.Length; antenna++)
        {
            antennas[antenna].Write(block, antenna, count);
        }
    }
}
