// Four mailboxes in a memory. Whatever was posted last to the watched mailbox is still there.
module mailbox(input clk, post, input [1:0] address, input [7:0] letter);
  reg [7:0] boxes [0:3];
  (* anyconst *) reg [1:0] watched;
  reg [7:0] expected;
  reg posted = 0;

  always @(posedge clk)
    if (post) begin
`ifdef FAULT
      boxes[address & 2'b10] <= letter;
`else
      boxes[address] <= letter;
`endif
      if (address == watched) begin
        expected <= letter;
        posted <= 1;
      end
    end

  always @* if (posted) assert (boxes[watched] == expected);
endmodule
