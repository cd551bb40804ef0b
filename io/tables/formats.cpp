#include "io/tables/formats.hpp"

#include "base/folded.hpp"
#include "base/names.hpp"
#include "base/os/path.hpp"

namespace erpmeter {

Format parse_format(std::string_view name) { return io::format_names.parse(name); }

namespace io {
namespace {

using enum Format;

constexpr int most_precision = 30;

// The plain format that has the same extension. ERPLAB's tables are separated by tabs.
Format family_of(Format format) {
  if (format == long_table || format == wide_table) return tsv;
  if (format == wide_csv) return csv;
  if (format == wide_xlsx) return xlsx;
  return format == long_sav ? sav : format;
}

bool is_binary(Format format) {
  return format != memory && family_of(format) != csv && family_of(format) != tsv;
}

std::optional<Format> format_of_extension(std::string_view extension) {
  for (const Format format : {csv, tsv, xlsx, sav, Format::mat, npy}) {
    if (extension == fmt::format(".{}", format_names[format])) return format;
  }
  return std::nullopt;
}

Format format_for_path(const Output& output, Format for_text) {
  const std::string name = utf8(output.path);
  const std::string extension = folded(utf8(output.path.extension()));
  const std::optional<Format> implied = format_of_extension(extension);
  if (extension == ".xls" || extension == ".erp" || extension == ".set") {
    refuse_usage("{}: scores cannot be written as {}; for a spreadsheet use .xlsx or .csv", name,
                 extension);
  }
  if (!output.format) {
    if (implied || extension.empty() || extension == ".txt" || extension == ".dat")
      return implied.value_or(for_text);
    refuse_usage(
        "{}: no format goes with {}; use .csv, .tsv, .txt, .xlsx, .sav, .mat or .npy, or name one "
        "with --format",
        name, extension);
  }
  const Format format = *output.format;
  if (implied == xlsx && (format == long_table || format == wide_table))
    return format == long_table ? xlsx : wide_xlsx;
  if (implied == sav && (format == long_table || format == wide_table))
    return format == long_table ? long_sav : sav;
  if (implied && implied != family_of(format)) {
    refuse_usage("{}: format {} does not go with {}; {}", name, format_names[format], extension,
                 implied == csv    ? "use csv or wide-csv"
                 : implied == xlsx ? "use xlsx or wide-xlsx"
                                   : "change one of them");
  }
  return format;
}

}  // namespace

std::string_view name_of(Format format) {
  return format == memory ? "memory" : format_names[format];
}

void check_precision(int decimals) {
  if (decimals < 0 || decimals > most_precision)
    refuse_usage("precision {} is outside 0 to {}; give a number of decimals", decimals,
                 most_precision);
}

Format choose_format(const Output& output, Format for_text, const Caller& caller) {
  const Format format = format_for_path(output, for_text);
  check_precision(output.precision.value_or(0));
  if (output.path.empty() && (output.append || is_binary(format))) {
    refuse_usage("{} needs a file; name one with -o",
                 output.append ? "append" : format_names[format]);
  }
  if (output.append && is_binary(format)) {
    refuse_usage("{}: {} files cannot be appended to; use csv, or a plan of several measures",
                 utf8(output.path), format_names[format]);
  }
  if (output.include_latency && format != long_table) {
    caller.warn("only the long format has a column for --include-latency");
  }
  if (output.precision && (format == Format::mat || format == npy)) {
    caller.warn(
        fmt::format("{} files keep every digit, whatever --precision says", format_names[format]));
  }
  return format;
}

Format choose_tidy_format(const Output& output, const Caller& caller) {
  const Format format = choose_format(output, output.path.has_extension() ? tsv : csv, caller);
  return format == sav && output.format != wide_table ? long_sav : format;
}

bool shares_columns(Format format) {
  return format == wide_table || format == wide_csv || format == wide_xlsx || format == sav ||
         format == Format::mat || format == npy;
}

std::optional<std::string> unit_caveat(Format format, std::span<const RequestScores> requests) {
  const bool converts_volts = format == long_table || format == wide_table;
  if (!converts_volts && (!shares_columns(format) || format == sav)) return std::nullopt;
  for (const RequestScores& scores : requests) {
    for (const ScoredChannel& channel : scores.channels) {
      if (channel.waveform_unit == "µV" || channel.unit == scores.time_unit ||
          scores.time_unit != "ms" || (converts_volts && channel.waveform_unit == "V"))
        continue;
      return fmt::format(
          "format {} gives no units, and that of {} is {}, not µV; csv has a column for them",
          name_of(format), trim(channel.label), channel.waveform_unit);
    }
  }
  return std::nullopt;
}

}  // namespace io
}  // namespace erpmeter
