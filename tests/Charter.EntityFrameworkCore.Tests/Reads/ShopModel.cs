namespace Charter.EntityFrameworkCore.Tests.Reads;

public interface ITenanted
{
    int Id { get; }
    int TenantId { get; }
}

public interface IHasLines
{
    List<Line> Lines { get; }
    Customer Customer { get; }
}

public abstract class Tenanted : ITenanted
{
    public int Id { get; set; }
    public int TenantId { get; set; }
}

public class Region
{
    public int Id { get; set; }
    public virtual ICollection<Customer> Customers { get; set; } = [];
}

/// <summary>Not guarded, but always loaded with its customer, who is.</summary>
public class Poster
{
    public int Id { get; set; }
    public int CustomerId { get; set; }
    public virtual Customer Customer { get; set; } = null!;
}

public class Customer : Tenanted
{
    public string Name { get; set; } = "";
    public int RegionId { get; set; }
    public virtual Region Region { get; set; } = null!;
    public virtual Profile? Profile { get; set; }
    public virtual List<Order> Orders { get; set; } = [];
}

public class Profile : Tenanted
{
    public string Text { get; set; } = "";
    public int CustomerId { get; set; }
}

public class Order : Tenanted, IHasLines
{
    public int Total { get; set; }
    public int CustomerId { get; set; }
    public virtual Customer Customer { get; set; } = null!;
    public int? ReferrerId { get; set; }
    public virtual Customer? Referrer { get; set; }
    public virtual Delivery? Delivery { get; set; }
    public virtual List<Line> Lines { get; set; } = [];
    public virtual List<Badge> Badges { get; set; } = [];
}

public class GiftOrder : Order
{
    public int? RecipientId { get; set; }
    public virtual Customer? Recipient { get; set; }
}

/// <summary>An owned type that refers to a guarded one.</summary>
public class Delivery
{
    public int CarrierId { get; set; }
    public virtual Customer? Carrier { get; set; }
}

public class Line : Tenanted
{
    public int Quantity { get; set; }
    public int OrderId { get; set; }
    public virtual Order Order { get; set; } = null!;
}

public class Badge : Tenanted
{
    public string Name { get; set; } = "";
    public virtual List<Order> Orders { get; set; } = [];
}
