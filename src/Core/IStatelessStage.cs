namespace GhcLink;

/// <summary>
/// A stage whose result depends on the item alone. A link may call it from several threads at once, in any order.
/// </summary>
/// <typeparam name="T">What flows through.</typeparam>
public interface IStatelessStage<in T> : IStage<T>;
