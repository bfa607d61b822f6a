using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace CdsFunctions.App.Monitoring;

/// <summary>Sets up OpenTelemetry for the house.</summary>
public static class TelemetryExport
{
    public const string CollectorSetting = "OTEL_EXPORTER_OTLP_ENDPOINT";

    /// <summary>
    /// Collects the house's spans and metrics, and sends them to an OpenTelemetry collector if one is named.
    /// </summary>
    public static OpenTelemetryBuilder AddHouseTelemetry(this IServiceCollection services, IConfiguration configuration)
    {
        var telemetry = services
            .AddOpenTelemetry()
            .WithTracing(traces => traces.AddSource(Tracing.Name))
            .WithMetrics(metrics => metrics.AddMeter(Tracing.Name));
        if (configuration[CollectorSetting] is { Length: > 0 })
        {
            telemetry
                .ConfigureResource(resource => resource.AddService(configuration["OTEL_SERVICE_NAME"] ?? Tracing.Name))
                .UseOtlpExporter();
        }

        return telemetry;
    }
}
