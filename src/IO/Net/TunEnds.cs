using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>Two TUN devices. What the system sends into one comes out of the other.</summary>
internal sealed partial class TunEnds : IPacketEnds
{
    private readonly (TunDevice Device, PacketLedger Ledger)[] ends;
    private readonly Libc.Watch[] watches;
    private readonly byte[] buffer = new byte[PacketFormat.MaxPacketBytes];

    public TunEnds((string Near, string Far) names, PacketLedger forward, PacketLedger reverse)
    {
        var near = new TunDevice(names.Near);
        ends = [(near, forward), (near.DisposeOnError(() => new TunDevice(names.Far)), reverse)];
        watches = [.. ends.Select(end => new Libc.Watch(end.Device.Handle))];
    }

    public string Near => ends[0].Device.Name;

    public string Far => ends[1].Device.Name;

    /// <summary>Reads <c>A,B</c>.</summary>
    public static (string Near, string Far) ParseNames(string text)
    {
        BadInput.ThrowIf(!OperatingSystem.IsLinux(), TunDevice.Option, "needs Linux; use --udp on this system");
        string[] names = text.Split(',', StringSplitOptions.TrimEntries);
        BadInput.ThrowIf(
            names.Length != 2 || names[0] == names[1],
            TunDevice.Option,
            $"{Wording.Quote(text)} is not two different devices; use a form such as ghc0,ghc1"
        );
        foreach (string name in names)
        {
            BadInput.ThrowIf(
                name.Length >= TunDevice.NameBytes || !Name().IsMatch(name),
                TunDevice.Option,
                $"{Wording.Quote(name)} cannot name a device; use a letter or digit, and then up to "
                    + $"{TunDevice.NameBytes - 2} of those, '-', '_' or '.'"
            );
        }

        return (names[0], names[1]);
    }

    public bool Read(TimeSpan wait)
    {
        if (Libc.Poll(watches, (nuint)watches.Length, (int)wait.TotalMilliseconds) <= 0)
        {
            return false;
        }

        foreach ((TunDevice device, PacketLedger ledger) in ends)
        {
            for (int turn = 0; turn < IPacketEnds.MaxBurst && device.Read(buffer) is int length; turn++)
            {
                ledger.Offer(buffer.AsSpan(0, length));
            }
        }

        return true;
    }

    public void CountKernelDrops() => Array.ForEach(ends, end => end.Ledger.AddKernelDrops(end.Device.TakeDrops()));

    public bool WriteFar(ReadOnlySpan<byte> packet, object? route) => ends[1].Device.Write(packet);

    public bool WriteNear(ReadOnlySpan<byte> packet, object? route) => ends[0].Device.Write(packet);

    public void Dispose() => Array.ForEach(ends, end => end.Device.Dispose());

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9_.-]*\z")]
    private static partial Regex Name();
}
