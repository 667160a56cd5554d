namespace GhcLink.Feedback;

/// <summary>
/// What a back channel holds of one frame's report: a word of the <see cref="ReportLayout"/>, and in a coded link an
/// acknowledgement and a CQI of four bits. A frame without a report of its own repeats the last one, with its age.
/// </summary>
internal static class Report
{
    public const int AckBit = 16,
        CodedBits = 5;

    private const int AgeBit = AckBit + CodedBits;

    public static int Coded(bool ack, int cqi) => (ack ? 1 : 0) << AckBit | cqi << AckBit + 1;

    public static int Aged(long frames) => (int)frames << AgeBit;

    public static int Index(int report) => report & (1 << AckBit) - 1;

    public static bool Ack(int report) => (report >> AckBit & 1) != 0;

    public static int Cqi(int report) => report >> AckBit + 1 & 15;

    public static int Age(int report) => report >> AgeBit;
}
