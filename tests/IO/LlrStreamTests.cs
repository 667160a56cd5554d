using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>NumPy saves each array, and says which floats it stands for.</summary>
public sealed class LlrStreamTests : TraceScratch
{
    private const int Block = 12;

    [SkippableFact]
    public async Task Arrays_of_every_real_type_shape_and_order_give_their_values_row_by_row()
    {
        await NumPy(
            """
            x = p.ravel()[:36000] * 20
            shapes = [(-1,), (-1, 12), (-1, 3, 4), (1, -1, 1, 12)]
            for n, kind in enumerate('? u1 >u2 u4 u8 i1 i2 >i4 i8 f2 >f2 f4 >f4 f8 >f8'.split()):
                values = (abs(x) if 'u' in kind else x).astype(kind)
                np.save(f'{n}', np.asarray(values.reshape(shapes[n % 4]), order='CFF'[n % 3]))
                values.astype('f4').tofile(f'{n}.f32')
            x = p.ravel()[:36000]
            x.tofile('x.f32')
            np.savez_compressed('two.npz', t=np.arange(9), llr=x.astype('f8'))
            with open('joined.bin', 'wb') as file:
                np.save(file, np.asfortranarray(x[:24].reshape(2, 12)))
                np.save(file, x[:0])
                np.save(file, x[24:].astype('f8'))
            """
        );
        Assert.All(Enumerable.Range(0, 15), n => Assert.Equal(File.ReadAllBytes(In($"{n}.f32")), Read($"{n}.npy")));
        Assert.All(["x.f32", "two.npz#llr", "joined.bin"], name => Assert.Equal(Read(name), Floats(36000)));
        AssertWarned();
    }

    [SkippableFact]
    public async Task What_cannot_be_LLRs_is_refused_and_what_is_doubtful_is_warned_of()
    {
        await NumPy(
            """
            np.save('complex', h)
            np.save('columns', p.ravel()[:60].reshape(12, 5))
            np.savez('two.npz', a=p, b=p)
            """
        );
        Save("bare.npy", Floats(Block));
        Save("llrs.mat", "MATLAB 5.0 MAT-file");
        Assert.All(
            [("complex.npy", "are real"), ("two.npz", "name one"), ("bare.npy", "numpy.save"), ("llrs.mat", "MATLAB")],
            each => Assert.Contains(each.Item2, Assert.Throws<InvalidInputException>(() => Read(each.Item1)).Message)
        );

        byte[] whole = File.ReadAllBytes(In("columns.npy"));
        Assert.Equal(Floats(60), Read(Save("long.npy", [.. whole, 1, 2, 3])));
        AssertWarned("transpose it", "3 bytes after");

        using BlockReader cut = LlrStream.Open(Save("cut.npy", whole[..^(4 * Block)]), Block, _ => { }, default);
        Assert.Equal(Floats(48), ReadAll(cut));
        Assert.Equal(4 * Block, cut.CutBytes);
    }

    [SkippableFact]
    public async Task The_decoder_takes_an_array_from_a_pipe()
    {
        const string Code = "--block-bits 800 --code-rate 0.5 --coded-bits 1600 --qam 4";
        byte[] payload = Floats(75);
        Save("sent", payload);
        (await Ghclink($"fec encode --input sent --output coded {Code}")).Succeeded();
        await NumPy("np.save('llrs', 4 - 8 * np.unpackbits(np.fromfile('coded', 'u1')).astype('i8'))");
        (await Shell($"cat llrs.npy | {ToolCommand} fec decode --input - --output heard {Code}")).Succeeded();
        Assert.Equal(payload, File.ReadAllBytes(In("heard")));
        Assert.Contains("packbits", (await Ghclink($"fec encode --input llrs.npy --output again {Code}")).Error);
    }

    private static byte[] ReadAll(BlockReader reader)
    {
        using var all = new MemoryStream();
        for (var block = new byte[4 * Block]; reader.Read(block);)
        {
            all.Write(block);
        }

        return all.ToArray();
    }

    private static byte[] Floats(int count) => Plain.AsBytes(Parts[..count]);

    private byte[] Read(string name)
    {
        using BlockReader reader = LlrStream.Open(In(name), Block, Warnings.Add, default);
        return ReadAll(reader);
    }
}
