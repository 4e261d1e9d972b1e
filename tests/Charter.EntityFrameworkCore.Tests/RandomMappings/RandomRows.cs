namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>Makes rows and users of <see cref="EdgeValues"/>.</summary>
internal sealed class RandomRows(RandomMapping mapping, Random random)
{
    public const int Bays = 4;

    /// <summary>
    /// Beside a column of fixed length, spaces at the end do not count. The reference does not know that rule.
    /// </summary>
    public bool AvoidsTrailingSpaces => mapping.IsPadded("Text") || mapping.IsPadded("OtherText");

    public Bay Bay(int id) =>
        new()
        {
            Id = id,
            Deleted = id % 2 == 0,
            Secret = id > 2,
            Text = Any<string>(),
        };

    public Shipment Shipment(int id)
    {
        var shipment = new Shipment { Id = id };
        foreach (var member in RandomMapping.Columns.Concat(["Words", "Label", "BayId"]))
        {
            Change(shipment, member);
        }

        return shipment;
    }

    public Lien Lien(int shipment) =>
        new()
        {
            ShipmentId = shipment,
            Lifted = Any<bool>(),
            Weight = Any<int>(),
        };

    /// <summary>Gives one member of a shipment a value that the database takes.</summary>
    public void Change(Shipment shipment, string member)
    {
        switch (member)
        {
            case "Words":
                shipment.Words = Several<string>();
                break;
            case "Label":
                shipment.Label.Level = Any<int>();
                shipment.Label.Note = Any<string>();
                shipment.Label.Fee = Any<decimal>();
                shipment.Label.Handling = Any<Handling>();
                shipment.Label.Stamping ??= new Stamping();
                shipment.Label.Stamping.Value = Any<int>();
                break;
            case "BayId":
                shipment.BayId = random.Next(5) == 0 ? null : random.Next(1, Bays + 1);
                break;
            default:
                var property = typeof(Shipment).GetProperty(member)!;
                var values = EdgeValues
                    .Of(RandomMapping.TypeOf(member))
                    .Where(value => value is not double.NaN || mapping.Provider == Provider.Postgres);
                var isNullable =
                    !property.PropertyType.IsValueType || Nullable.GetUnderlyingType(property.PropertyType) is not null;
                property.SetValue(
                    shipment,
                    isNullable && random.Next(7) == 0 ? null : random.OneOf<object>([.. values])
                );
                break;
        }
    }

    public Clerk Clerk() =>
        new()
        {
            Text = random.Next(8) == 0 ? "ops\0" : OrNull(Text()),
            Amount = random.Next(12) == 0 ? decimal.MaxValue : OrNull<decimal?>(Any<decimal>()),
            Ratio = OrNull<float?>(Any<float>()),
            Score = OrNull<double?>(Any<double>()),
            Count = Any<int>(),
            At =
                random.Next(12) == 0
                    ? DateTime.SpecifyKind(DateTime.MaxValue, DateTimeKind.Utc)
                    : OrNull<DateTime?>(Any<DateTime>()),
            Instant = OrNull<DateTimeOffset?>(Any<DateTimeOffset>()),
            Span = OrNull<TimeSpan?>(Any<TimeSpan>()),
            Handling = Any<Handling>(),
            Sku = Any<Sku>(),
            Texts = [Text(), Text(), "\0"],
            Amounts = Several<decimal>(),
            Ratios = Several<float>(),
            Ats = Several<DateTime>(),
            Instants = Several<DateTimeOffset>(),
            Skus = Several<Sku>(),
        };

    public T Any<T>() => (T)random.OneOf(EdgeValues.Of(typeof(T)));

    private string Text() => AvoidsTrailingSpaces ? Any<string>().TrimEnd() : Any<string>();

    private T? OrNull<T>(T value) => random.Next(8) == 0 ? default : value;

    private List<T> Several<T>() => [.. Enumerable.Range(0, random.Next(4)).Select(_ => Any<T>())];
}
