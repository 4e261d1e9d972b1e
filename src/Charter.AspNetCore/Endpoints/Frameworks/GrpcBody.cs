using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Pipelines;
using Microsoft.AspNetCore.Http.Features;

namespace Charter.Endpoints;

/// <summary>
/// The body of a gRPC call that sends one message: a flag for compression, four bytes of length, and the message.
/// </summary>
internal sealed class GrpcBody(PipeReader reader) : IRequestBodyPipeFeature
{
    private const int HeaderLength = 5;

    /// <summary>Kestrel's default limit on a body.</summary>
    private const int MostBytes = 30_000_000;

    public PipeReader Reader => reader;

    /// <summary>
    /// Reads the message, and leaves a body that holds those very bytes. Null when it is malformed or too long.
    /// </summary>
    public static async Task<byte[]?> ReadMessage(HttpContext http)
    {
        var allowed = http.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize ?? MostBytes;
        var limit = Math.Min(allowed, Array.MaxLength - HeaderLength);
        var body = await ReadUpTo(http.Request.BodyReader.AsStream(leaveOpen: true), limit, http.RequestAborted);
        if (
            body is not { Length: >= HeaderLength }
            || BinaryPrimitives.ReadUInt32BigEndian(body.AsSpan(1)) != body.Length - HeaderLength
        )
        {
            return null;
        }

        var message = body[0] == 0 ? body[HeaderLength..] : await Decompress(http, body, limit);
        if (message is null)
        {
            return null;
        }

        var plain = new byte[HeaderLength + message.Length];
        BinaryPrimitives.WriteInt32BigEndian(plain.AsSpan(1), message.Length);
        message.CopyTo(plain, HeaderLength);
        http.Features.Set<IRequestBodyPipeFeature>(new GrpcBody(PipeReader.Create(new MemoryStream(plain))));
        return message;
    }

    private static async Task<byte[]?> Decompress(HttpContext http, byte[] body, long limit)
    {
        var packed = new MemoryStream(body, HeaderLength, body.Length - HeaderLength);
        await using Stream? unpacked = http.Request.Headers["grpc-encoding"].ToString() switch
        {
            "gzip" => new GZipStream(packed, CompressionMode.Decompress),
            "deflate" => new ZLibStream(packed, CompressionMode.Decompress),
            _ => null,
        };
        try
        {
            return unpacked is null ? null : await ReadUpTo(unpacked, limit, http.RequestAborted);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static async Task<byte[]?> ReadUpTo(Stream source, long limit, CancellationToken cancellation)
    {
        using var all = new MemoryStream();
        var chunk = new byte[4096];
        while (await source.ReadAsync(chunk, cancellation) is > 0 and var count)
        {
            if (all.Length + count > limit)
            {
                return null;
            }

            all.Write(chunk, 0, count);
        }

        return all.ToArray();
    }
}
