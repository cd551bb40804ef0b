// Scores as one array of doubles, for MATLAB or NumPy.
#include <fmt/format.h>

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
class ArrayFile final : public BlockWriter {
 public:
  ArrayFile(const Output& output, Format format, std::size_t measures)
      : BlockWriter(output, measures), format_(format), measures_(measures) {}

  void begin(const ErpsetScores& first) override {
    require_one_selection(first, format_);
    bins_ = first.requests[0].bins.size();
    channels_ = first.requests[0].channels.size();
  }

  [[nodiscard]] Rendering render(const ErpsetScores& erpset) const override {
    Rendering blocks;
    for (const RequestScores& scores : erpset.requests) {
      std::vector<double> values = scores.values;
      if (format_ == Format::mat) {
        for (std::size_t i = 0; i < values.size(); ++i)
          values[i] = scores.values[i % bins_ * channels_ + i / bins_];
      }
      blocks.emplace_back(reinterpret_cast<const char*>(values.data()),
                          values.size() * sizeof(double));
    }
    return blocks;
  }

  void write(const ErpsetScores& scores, const Rendering& rendering) override {
    BlockWriter::write(scores, rendering);
    ++files_;
  }

  // Only now is it known how many files could be read.
  void commit() override {
    if (format_ == Format::npy) {
      set_header(npy_header({measures_, files_, bins_, channels_}));
    } else {
      mat::Dimensions shape{bins_, channels_, files_};
      if (measures_ > 1) shape.push_back(measures_);
      set_header(mat::start_of_numeric_file("ERP_MEASURES", shape));
    }
    BlockWriter::commit();
  }

 private:
  Format format_;
  std::size_t measures_;
  std::size_t files_ = 0;
  std::size_t bins_ = 0;
  std::size_t channels_ = 0;
};

}  // namespace

std::unique_ptr<ScoreWriter> open_array(const Output& output, Format format, const Plan& plan) {
  return std::make_unique<ArrayFile>(output, format, plan.requests.size());
}

}  // namespace erpmeter::io
