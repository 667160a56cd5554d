namespace GhcLink.Feedback;

/// <summary>
/// The bits of one frame's report: the precoder's index, and in a coded link an acknowledgement and a CQI of four bits.
/// </summary>
internal static class Report
{
    public const int AckBit = 16,
        CodedBits = 5;

    public static int Coded(bool ack, int cqi) => (ack ? 1 : 0) << AckBit | cqi << AckBit + 1;

    public static int Index(int report) => report & (1 << AckBit) - 1;

    public static bool Ack(int report) => (report >> AckBit & 1) != 0;

    public static int Cqi(int report) => report >> AckBit + 1;
}
