library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

-- Checks a cipher against a file whose lines hold a key, an IV and a keystream, first bit first.
entity cipher_tb is
  generic (
    KEY_BITS  : positive := 80;
    FILE_NAME : string   := "keystreams80.txt"
  );
end entity;

architecture bench of cipher_tb is
  constant STREAM_BITS : positive := 256;

  signal clk, load : std_logic := '0';
  signal key, iv   : std_logic_vector(KEY_BITS - 1 downto 0);
  signal valid, z  : std_logic;
begin
  short_key : if KEY_BITS = 80 generate
    dut : entity work.cipher80 port map (clk, load, key, iv, valid, z);
  end generate;
  long_key : if KEY_BITS = 128 generate
    dut : entity work.cipher128 port map (clk, load, key, iv, valid, z);
  end generate;

  process
    file keystreams : text open read_mode is FILE_NAME;
    variable row               : line;
    variable key_text, iv_text : bit_vector(0 to KEY_BITS - 1);
    variable stream            : bit_vector(0 to STREAM_BITS - 1);
    variable streams           : natural := 0;

    procedure cycle is
    begin
      wait for 5 ns;
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end procedure;
  begin
    while not endfile(keystreams) loop
      readline(keystreams, row);
      read(row, key_text);
      read(row, iv_text);
      read(row, stream);
      for i in key_text'range loop
        key(i) <= to_stdulogic(key_text(i));
        iv(i) <= to_stdulogic(iv_text(i));
      end loop;
      load <= '1';
      cycle;
      load <= '0';
      for round in 1 to 2 * KEY_BITS loop
        exit when valid = '1';
        cycle;
      end loop;
      for i in stream'range loop
        assert valid = '1' and z = to_stdulogic(stream(i))
          report "FAIL: keystream " & integer'image(streams) & " differs at bit " & integer'image(i)
          severity failure;
        cycle;
      end loop;
      streams := streams + 1;
    end loop;
    assert streams > 0 report "FAIL: no keystreams in " & FILE_NAME severity failure;
    write(row, "PASS: " & integer'image(streams) & " keystreams");
    writeline(output, row);
    wait;
  end process;
end architecture;
