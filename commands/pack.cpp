#include "erpmeter/pack.hpp"

#include "commands/job/declaration.hpp"
#include "io/pack/layout.hpp"
#include "io/pack/writer.hpp"

namespace erpmeter {
namespace command {
namespace {

Summary pack(Job& job, const Packing& packing, const std::filesystem::path& path) {
  if (!io::pack::has_pack_name(path))
    refuse_usage("a pack is an HDF5 file; name one such as study.h5 with -o, not \"{}\"",
                 utf8(path));
  io::pack::Writer writer(job.outputs().open(path), packing.float32);
  job.find_inputs({.detail = io::Detail::montage,
                   .is_group = true,
                   .match = Match::bins_and_channels,
                   .ignore_labels = packing.ignore_labels})
      .for_each<Erpset>([&](const Erpset& erpset) { writer.add(erpset); });
  writer.finish();
  return job.finish();
}

class PackCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"pack", "Put a study into one HDF5 file, which is much faster to measure again",
            "  erpmeter pack study/ -o study.h5\n"
            "  erpmeter measure study.h5 --measure mean --window 300:600 -o p3.csv"};
  }

  Groups options() override {
    return {with(input_group(inputs_), {ignore_labels_option(packing_.ignore_labels)}),
            {"Output",
             Purpose::output,
             {output_option("The pack, such as study.h5", path_),
              flag("float32", "Halve its size, keeping seven digits of each sample",
                   packing_.float32)}},
            epoch_group(inputs_.epochs),
            running()};
  }

  void run(Job& job) override {
    remark(fmt::format("Packed {} into {}", counted(pack(job, packing_, path_).files, "ERPset"),
                       utf8(path_)));
  }

  Packing packing_;
  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<Declaration> pack_command() { return std::make_unique<PackCommand>(); }

}  // namespace command

Summary pack_files(const Inputs& inputs, const Packing& packing, const std::filesystem::path& path,
                   const Execution& execution) {
  command::Job job(inputs, execution);
  return command::pack(job, packing, path);
}

}  // namespace erpmeter
