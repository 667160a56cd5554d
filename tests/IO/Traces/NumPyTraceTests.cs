using System.Text;

namespace GhcLink.Tests.IO;

public sealed class NumPyTraceTests : TraceScratch
{
    [SkippableFact]
    public async Task Every_version_type_order_and_shape_that_NumPy_writes_gives_the_same_gains()
    {
        await NumPy(
            """
            arrays = [h, h.T, h[:, None, :], h.T[None, :, :, None], p, p.transpose(1, 0, 2), p[:, None]]
            for n, array in enumerate(arrays):
                for k, kind in enumerate(['<c8', '>c8', '<c16', '>c16'] if n < 4 else ['<f4', '>f4', '<f8', '>f8']):
                    for order in 'CF':
                        with open(f'{n}{k}{order}.npy', 'wb') as file:
                            np.lib.format.write_array(file, array.astype(kind, order=order), (1 + (n + k) % 3, 0))
            np.savez('one.npz', h)
            np.savez_compressed('two.npz', t=np.arange(9), H=h.T)
            np.save('flat', h.ravel())
            np.save('pairs', np.asfortranarray(p.reshape(-1, 2)))
            """
        );
        string[] arrays = Directory.GetFiles(Folder, "???.npy");
        Assert.Equal(56, arrays.Length);
        Assert.All([.. arrays, "one.npz", "two.npz#H"], name => AssertSameAsCf32(name));
        Assert.All(["flat.npy", "pairs.npy"], name => AssertSameAsCf32(name, "each 4 gains in turn"));
        AssertRefused("two.npz", "holds 2 arrays; name one as");
        AssertRefused("two.npz#h", "holds no array 'h'");
    }

    [SkippableFact]
    public async Task Real_arrays_of_every_type_give_what_NumPy_converts_them_to()
    {
        await NumPy(
            """
            for n, kind in enumerate('? u1 >u2 u4 u8 i1 i2 >i4 i8 >i8 f2 >f2 f4 f8'.split()):
                parts = (abs(p) if np.dtype(kind).kind in 'bu' else p)[:50] * 9
                parts = parts.round(1 if 'f' in kind else 0).astype(kind)
                np.save(f'real{n}', np.asarray(parts[..., 0], order='CF'[n % 2]))
                parts[..., 0].astype('c8').tofile(f'real{n}.cf32')
                np.save(f'pairs{n}', parts)
                scale = -np.iinfo(kind).min if kind in ('i1', 'i2', '>i4') else 1
                (parts.astype('f8') / scale).astype('f4').tofile(f'pairs{n}.cf32')
            """
        );
        string[] arrays = Directory.GetFiles(Folder, "*.npy");
        Assert.Equal(28, arrays.Length);
        Assert.All(arrays, name =>
        {
            Warnings.Clear();
            Assert.Equal(File.ReadAllBytes(Path.ChangeExtension(name, "cf32")), Plain.AsBytes(PartsOf(Open(name), 4)));
            Assert.Equal(Path.GetFileName(name)[0] == 'r', Warnings.Exists(each => each.Contains("no phase")));
        });
    }

    [SkippableFact]
    public async Task Arrays_that_are_no_trace_are_refused_with_the_cause()
    {
        await NumPy(
            """
            np.save('wide', abs(h[:, :3]))
            np.save('two', abs(h[:, :2]))
            np.save('objects', h.astype(object))
            np.save('fields', np.zeros(8, [('re', 'f4'), ('\u03b8', 'f4')]))
            np.save('text', h.astype(str))
            np.save('three', h[:, :3])
            np.save('mimo', h.reshape(-1, 2, 2))
            np.save('short', h[:8].T)
            np.save('odd', h.ravel()[:-1])
            np.save('empty', h[:0])
            h[5000, 1] = np.nan
            np.save('nan', h)
            """
        );
        AssertRefused("wide.npy", "(9000, 3), which does not fit 4 antennas");
        AssertRefused("two.npy", "could be two antennas' magnitudes", antennas: 2);
        AssertRefused("objects.npy", "Python objects");
        AssertRefused("fields.npy", "structured array");
        AssertRefused("text.npy", "dtype '<U");
        AssertRefused("three.npy", "(9000, 3), which does not fit 4 antennas");
        AssertRefused("mimo.npy", "save it with the shape (frames, 4)");
        AssertRefused("short.npy", "(4, 8), which does not fit");
        AssertRefused("odd.npy", "35999 gains are not whole frames");
        AssertRefused("empty.npy", "no gains");
        AssertRefused("nan.npy", "frame 5000 has the gain NaN");
    }

    [Fact]
    public void An_old_header_is_read_in_any_order_and_bytes_after_the_array_are_warned_of()
    {
        Save("h.npy", [.. Npy("{'shape': (9000L, 4L), 'fortran_order': False, \"descr\": '<c8'}"), 1, 2, 3]);
        AssertSameAsCf32("h.npy", "3 bytes after its array");
    }

    [Fact]
    public void A_square_array_has_a_frame_in_each_row_and_says_so()
    {
        Save("h.npy", Npy("{'descr': '<c8', 'fortran_order': False, 'shape': (4, 4), }")[..^(4 * (Parts.Length - 32))]);
        Assert.Equal(Parts[..32], PartsOf(Open("h.npy"), 4));
        Assert.Contains("each row is taken as a frame", Warnings[0]);
    }

    [Fact]
    public void A_damaged_or_foreign_file_is_refused_by_name()
    {
        byte[] whole = Npy("{'descr': '<c8', 'fortran_order': False, 'shape': (9000, 4), }");
        Assert.All([0, 7, 9, 40, whole.Length - 1], length =>
            AssertRefused(Save("cut.npy", whole[..length]), "cut short")
        );
        AssertRefused(Save("v4.npy", [.. whole[..6], 4, .. whole[7..]]), "version 4.0");
        AssertRefused(Save("raw.npy", Plain.AsBytes(Parts)), "name it .cf32");
        AssertRefused(Save("keys.npy", Npy("{'descr': '<c8', 'shape': (-1, 4)}")), "damaged header");
        AssertRefused(
            Save("huge.npy", Npy("{'descr': '<c8', 'fortran_order': True, 'shape': (576460752303423488, 4)}")),
            "cut short"
        );
        AssertRefused(Save("h.mat", "MATLAB 5.0 MAT-file"), "writematrix");
        AssertRefused(Save("h.xlsx", Archives.Zip(("a", [1]))), "save it as CSV");
        AssertRefused(Save("h.bin", Plain.AsBytes(Parts)), "use a .cf32, SigMF, .npy");
        AssertRefused("none.npy", "no such file");
    }

    private static byte[] Npy(string header) =>
        [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header), .. Plain.AsBytes(Parts)];
}
