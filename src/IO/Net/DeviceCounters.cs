using System.Globalization;
using Microsoft.Win32.SafeHandles;

namespace GhcLink.IO;

/// <summary>Reads Linux's counters for a network device, in whichever namespace it is.</summary>
internal static class DeviceCounters
{
    /// <summary>After the name come eight columns for receiving, and then bytes, packets, errors and drops.</summary>
    private const int TransmitDropsColumn = 11;

    /// <summary>Null if the device cannot be seen, as in another namespace without CAP_SYS_ADMIN.</summary>
    /// <param name="device">Its name.</param>
    /// <param name="space">Its namespace; null for this process's.</param>
    public static long? TransmitDrops(string device, SafeFileHandle? space)
    {
        // A thread that has entered a namespace would keep it alive, and open its sockets there, so it ends at once.
        long? drops = null;
        var thread = new Thread(() => drops = ReadDrops(device, space));
        thread.Start();
        thread.Join();
        return drops;
    }

    private static long? ReadDrops(string device, SafeFileHandle? space)
    {
        try
        {
            if (space is not null && !IsCurrent(space) && Libc.EnterNamespace(space, Libc.NetworkNamespace) < 0)
            {
                return null;
            }

            return File.ReadLines("/proc/thread-self/net/dev")
                .Select(line => line.Split([' ', ':'], StringSplitOptions.RemoveEmptyEntries))
                .FirstOrDefault(cells => cells[0] == device)
                is string[] row
                ? long.Parse(row[1 + TransmitDropsColumn], CultureInfo.InvariantCulture)
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static bool IsCurrent(SafeFileHandle space) =>
        new FileInfo($"/proc/self/fd/{space.DangerousGetHandle()}").LinkTarget
        == new FileInfo("/proc/thread-self/ns/net").LinkTarget;
}
