#include "io/tables/score_arrays.hpp"

#include <algorithm>

#include "base/folded.hpp"

namespace erpmeter::io {
namespace {

class KeptArrays final : public ScoreArrays {
 public:
  explicit KeptArrays(KeptScores kept) : kept_(std::move(kept)) {
    kept_.with_rows(0, [&](const ScoreRows& first) {
      const std::vector<RequestScores>& requests = first.erpset.requests;
      shape_ = {requests.size(), kept_.files, requests[0].bins.size(), requests[0].channels.size()};
      bool is_regular = !kept_.count_of;
      for (std::size_t i = 0; i < requests.size(); ++i) {
        for (std::size_t file = 0; file < kept_.files; ++file)
          starts_.push_back(starts_.back() +
                            (kept_.count_of ? kept_.count_of(i, file) : requests[i].values.size()));
        is_regular = is_regular && requests[i].bins.size() == shape_[2] &&
                     requests[i].channels.size() == shape_[3];
      }
      if (!is_regular) shape_ = {starts_.back()};
    });
  }

  [[nodiscard]] std::vector<std::size_t> shape() const override { return shape_; }

  [[nodiscard]] std::optional<Buffer<double>> numbers(std::string_view column) const override {
    if (column == "value") return values();
    const auto extra = std::ranges::find(kept_.extras, column);
    if (extra == kept_.extras.end()) return std::nullopt;
    std::vector<Cell> cells;
    bool is_text = false;
    auto found = collect<double>([&](const ScoreRows& rows, std::size_t request, std::size_t i) {
      cells.clear();
      rows.add_extras(request, i, cells);
      const auto* number = std::get_if<Measured>(&cells[extra - kept_.extras.begin()]);
      is_text = number == nullptr;
      return is_text ? 0 : number->value;
    });
    return is_text ? std::nullopt : std::optional(std::move(found));
  }

  [[nodiscard]] Buffer<Status> statuses() const override {
    return collect<Status>([](const ScoreRows& rows, std::size_t request, std::size_t i) {
      return rows.erpset.requests[request].statuses[i];
    });
  }

  [[nodiscard]] std::vector<std::string> column_names() const override {
    std::vector<std::string> names;
    for (const Column& column : table_of(1)) names.push_back(column.name);
    return names;
  }

  [[nodiscard]] Table table() const override { return table_of(kept_.files); }

  // The table goes file by file.
  [[nodiscard]] std::vector<std::size_t> rows() const override {
    std::vector<std::size_t> all(starts_.back());
    std::size_t row = 0;
    for (std::size_t file = 0; file < kept_.files; ++file) {
      for (std::size_t block = file; block + 1 < starts_.size(); block += kept_.files) {
        for (std::size_t i = starts_[block]; i < starts_[block + 1]; ++i) all[i] = row++;
      }
    }
    return all;
  }

 private:
  [[nodiscard]] Table table_of(std::size_t files) const {
    Table result;
    const auto writer = open_tidy_rows(open_memory_table(&result), kept_.plan, kept_.extras);
    for (std::size_t file = 0; file < files; ++file) {
      kept_.with_rows(file, [&](const ScoreRows& rows) {
        if (file == 0) writer->begin(rows.erpset);
        writer->write(rows, writer->render(rows));
      });
    }
    writer->finish();
    return result;
  }

  [[nodiscard]] std::size_t start_of(std::size_t request, std::size_t file) const {
    return starts_[request * kept_.files + file];
  }

  [[nodiscard]] Buffer<double> values() const {
    Buffer<double> all(starts_.back());
    for (std::size_t request = 0; request < kept_.plan.requests.size(); ++request) {
      for (std::size_t file = 0; file < kept_.files; ++file)
        kept_.copy_values(request, file, all.data() + start_of(request, file));
    }
    return all;
  }

  template <class T, class Find>
  [[nodiscard]] Buffer<T> collect(Find find) const {
    Buffer<T> all(starts_.back());
    for (std::size_t file = 0; file < kept_.files; ++file) {
      kept_.with_rows(file, [&](const ScoreRows& rows) {
        for (std::size_t request = 0; request < rows.erpset.requests.size(); ++request) {
          T* own = all.data() + start_of(request, file);
          for (std::size_t i = 0; i < rows.erpset.requests[request].values.size(); ++i)
            own[i] = find(rows, request, i);
        }
      });
    }
    return all;
  }

  KeptScores kept_;
  std::vector<std::size_t> shape_;
  std::vector<std::size_t> starts_{0};  // of each request in each file, and then the end
};

bool is_alike(const ErpsetScores& file, const ErpsetScores& first) {
  const auto same = [](const auto& a, const auto& b) { return same_label(a.label, b.label); };
  return std::ranges::equal(
      file.requests, first.requests, [&](const RequestScores& a, const RequestScores& b) {
        return std::ranges::equal(a.bins, b.bins, same) &&
               (a.channels.empty() || std::ranges::equal(a.channels, b.channels, same));
      });
}

}  // namespace

std::shared_ptr<const ScoreArrays> as_arrays(KeptScores scores) {
  return std::make_shared<KeptArrays>(std::move(scores));
}

std::shared_ptr<const ScoreArrays> as_arrays(const Plan& plan, std::vector<ErpsetScores> files,
                                             bool may_differ, std::vector<std::string> groups) {
  const auto all = std::make_shared<const std::vector<ErpsetScores>>(std::move(files));
  const auto copy_values = [all](std::size_t request, std::size_t file, double* values) {
    std::ranges::copy((*all)[file].requests[request].values, values);
  };
  const ExtraColumns extras = groups.empty() ? ExtraColumns() : ExtraColumns{"group"};
  const auto with_rows = [all, groups = std::move(groups)](std::size_t file, const auto& use) {
    ErpsetScores whole = (*all)[file];
    for (std::size_t i = 0; i < whole.requests.size(); ++i) {
      std::vector<ScoredChannel>& channels = whole.requests[i].channels;
      if (channels.empty()) channels = all->front().requests[i].channels;
    }
    const auto group = groups.empty() ? std::nullopt : std::optional(groups[file]);
    use(rows_in_group(whole, group));
  };
  KeptScores kept{plan, extras, all->size(), copy_values, with_rows};
  if (may_differ && !std::ranges::all_of(*all, [&](const ErpsetScores& file) {
        return is_alike(file, all->front());
      }))
    kept.count_of = [all](std::size_t request, std::size_t file) {
      return (*all)[file].requests[request].values.size();
    };
  return as_arrays(std::move(kept));
}

}  // namespace erpmeter::io
