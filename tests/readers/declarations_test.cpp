#include "readers/verilog/declarations.hpp"

#include <gtest/gtest.h>

#include "readers/decode.hpp"

namespace hs::verilog {
namespace {

auto file(const std::string& name, const std::string& text) {
  return std::make_shared<const Outline>(decode(name, text));
}

TEST(Declarations, GiveEachSignalTheLineInItsOwnModule) {
  const Declarations declared({file("d.sv", R"(module top #(parameter int W = 2) (
      input logic clk, input logic signed [W-1:0] a, b, logic [1:0] c, input sample_t d, output [3:0] e);
      int n = e, m; int unsigned u; logic [3:0] v, late;
      function automatic f(input int v); return v; endfunction
      assign late = signed'(c) + int'(v);
      if (W) begin : block leaf #(.W(W)) first (.v(a)); end
      endmodule
      module leaf(v, a); input signed [3:0] v; input [3:0] a; reg signed [1:0] words [0:1]; endmodule)"),
                               file("p.sv", "package p; typedef logic signed [7:0] sample_t; endpackage")},
                              "top");
  EXPECT_EQ(declared.place_of("late").text(), "d.sv:3");
  EXPECT_EQ(declared.place_of("a").text(), "d.sv:2");
  EXPECT_EQ(declared.place_of("block.first.a").text(), "d.sv:8");
  EXPECT_EQ(declared.place_of("block.first.words[1]").text(), "d.sv:8");
  EXPECT_EQ(declared.place_of("missing").line, 0);
}

}  // namespace
}  // namespace hs::verilog
