library ieee;
use ieee.std_logic_1164.all;

package tap_lists is
  type tap_list is array (natural range <>) of natural;

  -- The bits of s at the taps, with the first tap as bit 0.
  function pick(s : std_logic_vector; taps : tap_list) return std_logic_vector;
end package;

package body tap_lists is
  function pick(s : std_logic_vector; taps : tap_list) return std_logic_vector is
    variable bits : std_logic_vector(taps'length - 1 downto 0);
  begin
    for i in bits'range loop
      bits(i) := s(taps(taps'left + i));
    end loop;
    return bits;
  end function;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use work.tap_lists.all;

-- The shift register of a filter generator, and its initialisation.
--
-- An edge with `load` high takes the seed. The next ROUNDS edges mix z back into the state.
-- From then on `valid` is high, and every cycle's z is a bit of the keystream.
entity cipher_state is
  generic (
    LENGTH, ROUNDS : positive;
    FEEDBACK       : tap_list;
    -- The positions that take z during initialisation.
    MIXED          : tap_list
  );
  port (
    clk, load : in  std_logic;
    seed      : in  std_logic_vector(LENGTH - 1 downto 0);
    z         : in  std_logic;
    s         : out std_logic_vector(LENGTH - 1 downto 0);
    valid     : out std_logic
  );
end entity;

architecture rtl of cipher_state is
  signal state       : std_logic_vector(LENGTH - 1 downto 0);
  signal rounds_left : natural range 0 to ROUNDS := ROUNDS;
begin
  process (clk)
    variable stepped : std_logic_vector(LENGTH - 1 downto 0);
  begin
    if rising_edge(clk) then
      stepped := '0' & state(LENGTH - 1 downto 1);
      for i in FEEDBACK'range loop
        stepped(LENGTH - 1) := stepped(LENGTH - 1) xor state(FEEDBACK(i));
      end loop;

      if load = '1' then
        stepped := seed;
        rounds_left <= ROUNDS;
      elsif rounds_left > 0 then
        for i in MIXED'range loop
          stepped(MIXED(i)) := stepped(MIXED(i)) xor z;
        end loop;
        rounds_left <= rounds_left - 1;
      end if;
      state <= stepped;
    end if;
  end process;

  s <= state;
  valid <= '1' when rounds_left = 0 else '0';
end architecture;
