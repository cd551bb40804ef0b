// Scores as one array of doubles, for MATLAB or NumPy.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/mat/writer.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::io {
namespace {

// Version 1.0 of NumPy's format, which pads its header to a multiple of 64 bytes.
std::string npy_header(const mat::Dimensions& shape) {
  constexpr std::size_t prefix_bytes = 10;
  std::string text = fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}), }}",
                                 fmt::join(shape, ", "));
  text.append(63 - (prefix_bytes + text.size()) % 64, ' ').append("\n");
  return std::string("\x93NUMPY\1\0", 8) + static_cast<char>(text.size() % 256) +
         static_cast<char>(text.size() / 256) + text;
}

// The measure is the slowest axis of both formats, and the file the next.
class ArrayFile final : public ScoreWriter {
 public:
  ArrayFile(OutputSet& files, const Output& output, Format format, std::size_t measures)
      : file_(files, output, measures), format_(format), measures_(measures) {}

  void begin(const ErpsetScores& first) override {
    require_one_selection(first, format_);
    bins_ = first.requests[0].bins.size();
    channels_ = first.requests[0].channels.size();
  }

  void expect(std::size_t erpsets) override {
    file_.set_header(header_for(erpsets));
    file_.set_block_bytes(erpsets * bins_ * channels_ * sizeof(double));
    has_header_ = true;
  }

  [[nodiscard]] Rendering render(const ScoreRows& /*rows*/) const override { return {}; }

  void write(const ScoreRows& rows, const Rendering& /*rendering*/) override {
    std::vector<double> transposed(format_ == Format::mat ? bins_ * channels_ : 0);
    for (std::size_t m = 0; m < measures_; ++m) {
      const std::vector<double>& values = rows.erpset.requests[m].values;
      for (std::size_t i = 0; i < transposed.size(); ++i)
        transposed[i] = values[i % bins_ * channels_ + i / bins_];
      file_.write(
          m, {reinterpret_cast<const char*>(transposed.empty() ? values.data() : transposed.data()),
              values.size() * sizeof(double)});
    }
    ++files_;
  }

  void finish() override {
    if (!has_header_) file_.set_header(header_for(files_));
    file_.finish();
  }

 private:
  [[nodiscard]] std::string header_for(std::size_t erpsets) const {
    if (format_ == Format::npy) return npy_header({measures_, erpsets, bins_, channels_});
    mat::Dimensions shape{bins_, channels_, erpsets};
    if (measures_ > 1) shape.push_back(measures_);
    return mat::start_of_numeric_file("ERP_MEASURES", shape);
  }

  TableFile file_;
  bool has_header_ = false;
  Format format_;
  std::size_t measures_;
  std::size_t files_ = 0;
  std::size_t bins_ = 0;
  std::size_t channels_ = 0;
};

}  // namespace

std::unique_ptr<ScoreWriter> open_array(OutputSet& files, const Output& output, Format format,
                                        const Plan& plan) {
  return std::make_unique<ArrayFile>(files, output, format, plan.requests.size());
}

}  // namespace erpmeter::io
