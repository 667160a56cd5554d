using System.Text;

namespace GhcLink.Tests.IO;

public sealed class MutatedTraceTests : TraceScratch
{
    [Theory]
    [InlineData("h.csv", "# note\nframe,h0_re,h0_im,h1_re,h1_im\n0,1,-0.5,0,\"0.75\"\n1,-1.25,0,2e-1,-1\n")]
    [InlineData("h.txt", "# a b\n (1-0.5j)  (0+1e-1j)\n (-1+0j)  (0.25-1j)\n")]
    [InlineData("h.tsv", "\t0\t1\n0\t1-0,5i\ti\n1\t2\t1+i\n")]
    [InlineData("h.npy", "\u0093NUMPY\u0001\0<\0{'descr': '<f4', 'fortran_order': True, 'shape': (3, 2, 2)}\n")]
    [Trait("Speed", "Slow")]
    public void A_changed_file_is_read_or_refused_and_never_crashes(string name, string text)
    {
        byte[] whole = [.. Encoding.Latin1.GetBytes(text), .. name == "h.npy" ? Plain.AsBytes(Parts[..12]) : []];
        Assert.InRange(Open(Save(name, whole), 2).Frames, 2, 3);
        var random = new Random(1);
        byte[] letters = [.. "0123,;\t\n \"#()+-.eij"u8, 0, 0xFF];
        for (int trial = 0; trial < 2000; trial++)
        {
            List<byte> bytes = [.. whole];
            for (int edit = random.Next(4); edit >= 0; edit--)
            {
                int at = random.Next(bytes.Count - 3);
                bytes.RemoveRange(at, random.Next(3));
                bytes.InsertRange(at, random.GetItems(letters, random.Next(3)));
            }

            Exception? error = Record.Exception(() => Open(Save(name, [.. bytes]), random.Next(1, 5)));
            Assert.True(error is null or InvalidInputException, $"{Encoding.Latin1.GetString([.. bytes])}: {error}");
        }
    }
}
