using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class SettingTableTests
{
    /// <summary>A sweep tells its points apart by their columns, and by nothing else.</summary>
    [Fact]
    public void Every_setting_of_a_link_has_a_sweep_column_or_stands_for_one_that_has() =>
        Assert.DoesNotContain(SettingTable.For(SettingUse.Link), setting =>
            setting is { Column: null, InPlaceOf: null }
        );
}
