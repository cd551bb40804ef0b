#include "io/edf/header.hpp"

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "io/recordings/format.hpp"

namespace erpmeter::io::edf {
namespace {

constexpr std::size_t block_bytes = 256;  // for the file, and again for each signal
constexpr std::string_view bdf_signature =
    "\xFF"
    "BIOSEMI";

struct Field {
  std::string_view name;
  std::size_t offset;
  std::size_t width;

  // Each of the signals' fields is there for all of them before the next begins.
  [[nodiscard]] std::string_view in(std::string_view block, std::size_t signal = 0) const {
    return trim(block.substr(offset * (block.size() / block_bytes) + signal * width, width));
  }
};

constexpr Field start_date{"start date", 168, 8};
constexpr Field header_size{"number of header bytes", 184, 8};
constexpr Field reserved{"reserved field", 192, 44};
constexpr Field record_count{"number of records", 236, 8};
constexpr Field record_duration{"duration of a record", 244, 8};
constexpr Field signal_count{"number of signals", 252, 4};

constexpr Field signal_label{"label", 0, 16};
constexpr Field signal_unit{"physical dimension", 96, 8};
constexpr Field least_physical{"physical minimum", 104, 8};
constexpr Field most_physical{"physical maximum", 112, 8};
constexpr Field least_digital{"digital minimum", 120, 8};
constexpr Field most_digital{"digital maximum", 128, 8};
constexpr Field sample_count{"number of samples in a record", 216, 8};

[[noreturn]] void refuse_field(const Field& field, std::string_view text,
                               std::string_view signal = "") {
  refuse_data("its header is damaged: the {}{}{} is \"{}\"; copy or export it again", field.name,
              signal.empty() ? "" : " of ", signal, valid_utf8(text));
}

// Some programs write the decimal comma of their country.
double number_in(const Field& field, std::string_view text, std::string_view signal = "") {
  const std::optional<double> number = parse_number(replaced(text, ',', '.'));
  if (!number) refuse_field(field, text, signal);
  return *number;
}

int integer_in(const Field& field, std::string_view text, int least, std::string_view signal = "") {
  const std::optional<int> number = parse_integer(text);
  if (!number || *number < least) refuse_field(field, text, signal);
  return *number;
}

Signal signal_in(std::string_view block, std::size_t number) {
  constexpr std::string_view shift_jis_micro = "\x83\xCA";
  const auto text = [&](const Field& field) { return std::string(field.in(block, number)); };
  Signal signal{valid_utf8(text(signal_label)),
                valid_utf8(replaced(text(signal_unit), shift_jis_micro, "u")),
                text(least_physical),
                text(most_physical),
                text(least_digital),
                text(most_digital)};
  signal.samples = integer_in(sample_count, text(sample_count), 1, signal.label);
  return signal;
}

}  // namespace

bool Signal::holds_annotations() const {
  const std::string key = lower_ascii(label);
  return key == "edf annotations" || key == "bdf annotations";
}

Calibration Signal::calibration() const {
  const double low = number_in(least_physical, physical_minimum, label);
  const double high = number_in(most_physical, physical_maximum, label);
  const double stored_low = number_in(least_digital, digital_minimum, label);
  const double stored_high = number_in(most_digital, digital_maximum, label);
  const double scale = (high - low) / (stored_high - stored_low);
  if (!std::isnormal(scale)) {
    const bool is_physical = high == low && stored_high != stored_low;
    refuse_data(
        "{} has a {} minimum of {} and maximum of {}, so its scale is unknown; export it again, or "
        "leave it out with channels at the top of the pipeline file",
        label, is_physical ? "physical" : "digital", is_physical ? low : stored_low,
        is_physical ? high : stored_high);
  }
  return {scale, low - stored_low * scale};
}

const Encoding& Header::encoding() const {
  return is_bdf ? encoding_of<Int24> : encoding_of<std::int16_t>;
}

bool has_signature(std::string_view first_bytes) {
  return first_bytes.starts_with(bdf_signature) || first_bytes.starts_with("0       ");
}

bool looks_like_header(const ByteSource& file) {
  const std::string block = file.start(block_bytes);
  if (block.starts_with(bdf_signature)) return true;
  if (block.size() < block_bytes || block.find_first_of("\r\n") != std::string::npos) return false;
  const std::string_view date = start_date.in(block);
  const double signals = parse_number(signal_count.in(block)).value_or(0);
  return (date.size() == start_date.width && date[2] == '.' && date[5] == '.') ||
         parse_number(header_size.in(block)) == (signals + 1) * block_bytes;
}

Header read_header(const ByteSource& file) {
  const auto require = [&](std::size_t bytes) {
    if (file.size() < bytes)
      refuse_data("it ends within its header, after {} bytes; copy it again", file.size());
  };
  require(block_bytes);
  const std::string block = file.start(block_bytes);
  const std::size_t signals = integer_in(signal_count, signal_count.in(block), 1);
  check_channel_count(signals);

  Header header;
  header.is_bdf = block.starts_with(bdf_signature);
  header.may_have_pauses =
      reserved.in(block).starts_with("EDF+D") || reserved.in(block).starts_with("BDF+D");
  header.bytes = integer_in(header_size, header_size.in(block), 0);
  if (header.bytes != (signals + 1) * block_bytes) {
    refuse_data(
        "its header is damaged: the {} is {}, which does not fit {}; copy or export it again",
        header_size.name, header.bytes, counted(signals, "signal"));
  }
  require(header.bytes);
  if (const int records = integer_in(record_count, record_count.in(block), -1); records > 0)
    header.records = records;
  header.record_s = number_in(record_duration, record_duration.in(block));
  if (header.record_s <= 0) refuse_field(record_duration, record_duration.in(block));

  const std::string_view fields = file.view(block_bytes, signals * block_bytes);
  for (std::size_t i = 0; i < signals; ++i) {
    Signal& signal = header.signals.emplace_back(signal_in(fields, i));
    signal.offset = header.record_bytes;
    header.record_bytes += signal.samples * header.encoding().bytes;
  }
  return header;
}

}  // namespace erpmeter::io::edf
