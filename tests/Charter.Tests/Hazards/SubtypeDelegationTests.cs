namespace Charter.Tests.Hazards;

public sealed class SubtypeDelegationTests
{
    [Fact]
    public void A_can_on_this_keeps_the_subtype_that_the_record_is_known_to_have()
    {
        var access = Policy
            .For<object>(_ => [])
            .AddTypes(typeof(Parcel), typeof(Letter), typeof(Crate))
            .AddText(
                """
                privilege manage on Letter includes track
                role anyone {
                  allow manage on Parcel if can read this
                  allow read on Crate
                  allow read on Letter if Stamped
                }
                """
            )
            .Build()
            .For(null);
        Parcel[] parcels = [new Letter { Stamped = true }, new Letter(), new Crate()];

        Assert.Equal([parcels[0]], parcels.AsQueryable().Where(access.Filter<Parcel>("track")));
    }

    public class Parcel;

    public sealed class Crate : Parcel;

    public sealed class Letter : Parcel
    {
        public bool Stamped { get; init; }
    }
}
