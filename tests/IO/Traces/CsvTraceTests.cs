using System.Text;

namespace GhcLink.Tests.IO;

public sealed class CsvTraceTests : TraceScratch
{
    private const string Header = "h0_re,h0_im,h1_re,h1_im\n",
        Body = "1,-0.5,0,0.75\n-1.25,0,0.25,-1\n",
        Pairs = "taken as re,im pairs",
        Square = "each row is taken as a frame",
        Numbered = "numbers that pandas gives columns";

    [Theory]
    [InlineData(Header + Body)]
    [InlineData("# from the lab\n# " + Header + Body + "\n# the end\n")]
    [InlineData("re0,re1,im0,im1\n1,0,-0.5,0.75\n-1.25,0.25,0,-1")]
    [InlineData("# re0,re1,im0,im1\n1 0 -5e-1 0.75\n-1.25 0.25 0 -1 # a fade\n")]
    [InlineData("imagH2,realH2,imagH1,realH1\n0.75,0,-0.5,1\n-1,0.25,0,-1.25\n")]
    [InlineData("I0,Q0,I1,Q1\n" + Body), InlineData("h0r,h0i,h1r,h1i\n" + Body), InlineData("re,im,re,im\n" + Body)]
    [InlineData("sep=;\r\n\"Re(h1)\";Im(h1);Re(h2);Im(h2);\r\n1;\u22120,5;0;0,75;\r\n-1,25;0;0,25;-1;\r\n;;;;\r\n")]
    [InlineData(Header + "1,\"-0,5\",0,\"0,75\"\n\"-1,25\",0,\"0,25\",-1\n")]
    [InlineData(" (1.0e+00-5.0e-01j)  (0.0e+00+7.5e-01j)\n (-1.25e+00+0.0e+00j)  (2.5e-01+-1.0e+00j)\n", Square)]
    [InlineData(",0,1\n0,(1-0.5j),0.75j\n1,(-1.25+0j),(0.25-1j)\n", Square)]
    [InlineData(" 0 1\n0 (1-0.5j) 0.75j\n1 (-1.25+0j) (0.25-1j)\n", Numbered, Square)]
    [InlineData("1-0.5i,0+0.75i\r-1.25+0i,0.25-1i\r", Square)]
    [InlineData("h0\th1\n1 - 0,5i\t0,75i\n-1,25\t0,25-i\n")]
    [InlineData(Body, Pairs), InlineData("0,1,2,3\n" + Body, Pairs), InlineData("Var1,Var2,Var3,Var4\n" + Body, Pairs)]
    [InlineData(",0,1,2,3\n0,1,-0.5,0,0.75\n1,-1.25,0,0.25,-1\n", Pairs)]
    [InlineData("0,1\n(1-0.5j),0.75j\n(-1.25+0j),(0.25-1j)\n", Numbered, Square)]
    [InlineData("The second run\n" + Body, "is taken as a title", Pairs)]
    [InlineData("Run 5\n" + Header + Body, "line 1: 'Run 5' is taken as a title")]
    [InlineData("time,a,b\n10:00,1-0.5j,0.75j\n10:01,-1.25,0.25-1j\n", "the column 'time' is not used")]
    [InlineData("frame,a,b\n7,1-0.5j,0.75j\n9,-1.25,0.25-1j\n", "line 3: the row numbered 9 follows 7")]
    [InlineData(Header + "1,-0.5,0,0.75\n,,,\n-1.25,0,0.25,-1\n", "line 3: has only empty cells")]
    [InlineData("re,im\n1,-0.5\n0,0.75\n-1.25,0\n0.25,-1\n", "each 2 gains in turn")]
    public void The_ways_that_people_save_a_table_give_the_same_gains(string text, params string[] warnings)
    {
        foreach (Encoding encoding in (Encoding[])[new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode])
        {
            Warnings.Clear();
            Save("h.csv", [.. encoding.GetPreamble(), .. encoding.GetBytes(text)]);
            Assert.Equal([1, -0.5f, 0, 0.75f, -1.25f, 0, 0.25f, -1], PartsOf(Open("h.csv", 2), 2));
            AssertWarned(warnings);
        }
    }

    [SkippableFact]
    public async Task What_savetxt_writes_has_the_hash_of_the_cf32_file()
    {
        await NumPy(
            """
            np.savetxt('complex.txt', h, header='measured in the lab')
            np.savetxt('complex.csv.gz', h, delimiter=',', header='a,b,c,d')
            np.savetxt('turned.tsv', h.T, delimiter='\t')
            np.savetxt('blocks.txt', np.hstack([h.real, h.imag]), '%.9g', header='re0 re1 re2 re3 im0 im1 im2 im3')
            np.savetxt('pairs.csv', p.reshape(-1, 8), delimiter=',')
            """
        );
        Assert.All(["complex.txt", "complex.csv.gz", "turned.tsv", "blocks.txt"], name => AssertSameAsCf32(name));
        AssertSameAsCf32("pairs.csv", Pairs);
    }

    [Theory]
    [InlineData("", "has no row of numbers"), InlineData(Header, "a header and no gains")]
    [InlineData(Header + Body + "1,x,0,1", "line 4, column 2 ('h0_im'): 'x' is not a real number")]
    [InlineData(Header + "a,b,c,d\n" + Body, "line 2, column 1"), InlineData("x,1,0,1\n" + Body, "line 1, column 1")]
    [InlineData(Header + "1,,0,1", "column 2 ('h0_im'): has no value"), InlineData(Body + "1,0,1", "line 3, column 4")]
    [InlineData(Header + "1,2j,0,1", "'2j' is not a real number"), InlineData(Body + "#N/A,0,1,0", "'#N/A'")]
    [InlineData(Body + "1,nan,0,1", "line 3, column 2: has 'nan'"), InlineData("1j,1-infj", "must be finite")]
    [InlineData(Body + "1,0,1,0,1", "line 3: has 5 cells"), InlineData("1j 1j\n1j", "line 2: has 1 cells")]
    [InlineData(Header + "1,(0.5),0,1", "'(0.5)' is not a real number")]
    [InlineData("1j,1+2+3j", "'1+2+3j'"), InlineData(Body + "\"1,0,1,0", "quotation")]
    [InlineData("1.200;0,5;1;1", "both points and commas"), InlineData("\"1,200\",0,1,1", "thousands")]
    [InlineData("1,0.5\n1,0.5", "has 2 real columns"), InlineData("0.1,1,0,1,0", "has 5 real columns")]
    [InlineData("1j,1j,1j", "not whole frames"), InlineData("1j,1j,1j\n1j,1j,1j", "does not fit 2 antennas")]
    [InlineData("h0_re,h0_im,h1_re,h2_im\n" + Body, "column 3: 'h1_re' has no imaginary part")]
    [InlineData("mag0,phase0,mag1,phase1\n" + Body, "magnitudes or phases")]
    [InlineData("# mag0 deg0 mag1 deg1\n1 0 1 90", "magnitudes or phases")]
    [InlineData("frame,antenna,re,im\n0,0,1,0\n0,1,1,0", "several rows for a frame")]
    public void A_wrong_table_is_refused_with_its_place(string text, string message) =>
        AssertRefused(Save("h.csv", text), message, antennas: 2);

    [Fact]
    public void A_count_or_polar_pairs_are_not_taken_for_parts()
    {
        AssertRefused(
            Save("h.csv", "0,.1,.2,.3\n1,.1,.2,.3\n2,.1,.2,.3\n3,.1,.2,.3\n"),
            "has 3 real columns",
            antennas: 2
        );
        AssertRefused(Save("h.csv", "rho0,theta0,rho1,theta1\n1,2,1,2\n"), "magnitudes or phases", antennas: 2);
    }

    [Fact]
    public void Bytes_that_are_not_text_are_refused_with_their_line() =>
        AssertRefused(Save("h.csv", [.. Encoding.ASCII.GetBytes(Body), 0xB5]), "line 3: not valid utf-8", antennas: 2);
}
