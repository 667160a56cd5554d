using System.Diagnostics;

namespace GhcLink.Tests.IO;

/// <summary>A libzmq socket in a Python process. Each call fails after a minute rather than hang.</summary>
internal sealed class LibZmq : IDisposable
{
    /// <summary>Makes a reader that does not read push back soon.</summary>
    public const string SmallBuffers = "rcvhwm=1 rcvbuf=65536";

    /// <summary>Debian's own, which sees python3-zmq.</summary>
    public const string Python = "/usr/bin/python3";

    private static readonly Lazy<bool> IsInstalled = new(() =>
    {
        using Process? check = File.Exists(Python) ? Process.Start(Python, ["-c", "import zmq"]) : null;
        check?.WaitForExit();
        return check?.ExitCode == 0;
    });

    private readonly Process process;

    public LibZmq(string type, string side, string address, string options = "")
    {
        Need();
        string script = Path.Combine(Repo.Root, "tests", "IO", "ZeroMQ", "libzmq_peer.py");
        string[] settings = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        process = Process.Start(
            new ProcessStartInfo(Python, [script, type, side, address, .. settings])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        Answer();
    }

    public bool WasDisconnected => bool.Parse(Ask("was_disconnected"));

    public static void Need() => Repo.Need(IsInstalled.Value, "python3-zmq");

    public void Send(params byte[][] parts) => Ask($"send {string.Join(',', parts.Select(Convert.ToBase64String))}");

    /// <summary>Sends the samples of <see cref="SocketRig.Counting"/>, from 0.</summary>
    public void SendCounting(int messages, int samplesEach) => Ask($"send_counting {messages} {samplesEach}");

    public byte[][] Receive() => [.. Ask("receive").Split(',').Select(Convert.FromBase64String)];

    /// <summary>Joins messages, without their keys, until there are enough bytes. REQ asks for each.</summary>
    public byte[] ReceiveBytes(long count, int pauseMilliseconds = 0) =>
        Convert.FromBase64String(Ask($"receive_bytes {count} {pauseMilliseconds}"));

    public bool HasMessage(int milliseconds) => bool.Parse(Ask($"has_message {milliseconds}"));

    /// <summary>Closes as a program does that has finished: once what it sent has been written.</summary>
    public void Close()
    {
        process.StandardInput.Close();
        Assert.True(process.WaitForExit(Links.Hang));
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    private string Ask(string command)
    {
        process.StandardInput.WriteLine(command);
        return Answer();
    }

    private string Answer() =>
        process.StandardOutput.ReadLine() ?? throw new IOException(process.StandardError.ReadToEnd());
}
