using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace GhcLink.IO;

/// <summary>
/// A Linux TUN device: bare IP packets, one to a read or write. The open file follows the device through a change of
/// name or namespace. A device that this creates goes away with it.
/// </summary>
internal sealed class TunDevice : IDisposable
{
    public const string Option = "--tun";

    /// <summary>IFNAMSIZ, with the closing zero.</summary>
    public const int NameBytes = 16;

    private const string Driver = "/dev/net/tun";

    /// <summary>TUNSETIFF, TUNGETIFF and TUNGETDEVNETNS.</summary>
    private const uint Attach = 0x400454ca,
        Describe = 0x800454d2,
        OpenNamespace = 0x54e3;

    /// <summary>IFF_TUN and IFF_NO_PI.</summary>
    private const short BarePackets = 0x0001 | 0x1000;

    /// <summary>The size of an <c>ifreq</c>: a name, and then the flags.</summary>
    private const int RequestBytes = 40;

    private long countedDrops;

    /// <summary>Creates the device, or attaches to a persistent one of that name.</summary>
    public TunDevice(string name)
    {
        Name = name;
        int file = Libc.Open(Encoding.ASCII.GetBytes(Driver + '\0'), Libc.ReadWriteWithoutBlocking);
        if (file < 0)
        {
            throw new InvalidInputException(Option, $"cannot open {Driver}: {WhyNotOpened(Libc.LastError)}");
        }

        Handle = new SafeFileHandle(file, ownsHandle: true);
        byte[] request = new byte[RequestBytes];
        Encoding.ASCII.GetBytes(name, request);
        MemoryMarshal.Write(request.AsSpan(NameBytes), BarePackets);
        if (Libc.Control(Handle, Attach, request) < 0)
        {
            string cause = WhyNotAttached(Libc.LastError);
            Handle.Dispose();
            throw new InvalidInputException(Option, $"cannot create {name}: {cause}");
        }

        countedDrops = Drops() ?? 0;
    }

    public string Name { get; }

    public SafeFileHandle Handle { get; }

    /// <summary>The length of the next packet; null if there is none now.</summary>
    /// <exception cref="IOException">The device has been deleted.</exception>
    public int? Read(Span<byte> buffer) =>
        Libc.Read(Handle, ref buffer[0], buffer.Length) is >= 0 and nint length ? (int)length
        : Libc.LastError is Libc.TryAgain or Libc.Interrupted ? null
        : throw new IOException($"{Option}: {Name} is gone; it was deleted, or its namespace was");

    /// <summary>False if the device is down.</summary>
    public bool Write(ReadOnlySpan<byte> packet) =>
        Libc.Write(Handle, in MemoryMarshal.GetReference(packet), packet.Length) >= 0;

    /// <summary>The packets that the device dropped unread since the last call; null if that cannot be seen.</summary>
    public long? TakeDrops()
    {
        long? total = Drops(),
            fresh = total - countedDrops;
        countedDrops = total ?? countedDrops;
        return fresh;
    }

    public void Dispose() => Handle.Dispose();

    private static string WhyNotOpened(int error) =>
        error switch
        {
            Libc.NotPermitted or Libc.AccessDenied => "it needs access to that file, and CAP_NET_ADMIN; run it as root",
            Libc.NoSuchFile or Libc.NoSuchDevice => "load the tun module, or give the container that device",
            _ => Marshal.GetPInvokeErrorMessage(error),
        };

    private static string WhyNotAttached(int error) =>
        error switch
        {
            Libc.NotPermitted or Libc.AccessDenied =>
                "it needs CAP_NET_ADMIN; run it as root, or have root make the device with ip tuntap add ... user YOU",
            Libc.Busy => "another program has that device; use another name",
            Libc.InvalidArgument => "a device of another kind has that name; use another",
            _ => Marshal.GetPInvokeErrorMessage(error),
        };

    private long? Drops()
    {
        byte[] request = new byte[RequestBytes];
        if (Libc.Control(Handle, Describe, request) < 0)
        {
            // The device is gone, which the next read reports.
            return countedDrops;
        }

        int space = Libc.Control(Handle, OpenNamespace, null);
        using SafeFileHandle? home = space < 0 ? null : new SafeFileHandle(space, ownsHandle: true);
        return DeviceCounters.TransmitDrops(Encoding.UTF8.GetString(request, 0, request.IndexOf((byte)0)), home);
    }
}
