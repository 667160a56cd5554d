using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace GhcLink.IO;

/// <summary>The Linux calls that packets need and .NET lacks. The numbers are those of x86 and Arm.</summary>
internal static class Libc
{
    public const int NotPermitted = 1,
        NoSuchFile = 2,
        Interrupted = 4,
        TryAgain = 11,
        AccessDenied = 13,
        Busy = 16,
        NoSuchDevice = 19,
        InvalidArgument = 22;

    /// <summary>O_RDWR, O_NONBLOCK and O_CLOEXEC.</summary>
    public const int ReadWriteWithoutBlocking = 0x2 | 0x800 | 0x80000;

    public const int NetworkNamespace = 0x40000000;

    public static int LastError => Marshal.GetLastPInvokeError();

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    public static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    public static extern int Control(SafeFileHandle file, nuint request, [In, Out] byte[]? argument);

    [DllImport("libc", EntryPoint = "read", SetLastError = true)]
    public static extern nint Read(SafeFileHandle file, ref byte buffer, nint length);

    [DllImport("libc", EntryPoint = "write", SetLastError = true)]
    public static extern nint Write(SafeFileHandle file, in byte buffer, nint length);

    [DllImport("libc", EntryPoint = "poll", SetLastError = true)]
    public static extern int Poll([In, Out] Watch[] files, nuint count, int milliseconds);

    [DllImport("libc", EntryPoint = "setns", SetLastError = true)]
    public static extern int EnterNamespace(SafeFileHandle space, int kind);

    [DllImport("libc", EntryPoint = "sendmsg", SetLastError = true)]
    public static extern nint Send(SafeHandle socket, in Message message, int flags);

    /// <summary>A <c>msghdr</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Message
    {
        public nint Name;
        public int NameBytes;
        public nint Vectors;
        public nint VectorCount;
        public nint Control;
        public nint ControlBytes;
        public int Flags;
    }

    /// <summary>A <c>pollfd</c> that waits for input.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Watch(SafeFileHandle file)
    {
        public readonly int File = (int)file.DangerousGetHandle();
        public readonly short Wanted = 1;
        public readonly short Happened;
    }
}
